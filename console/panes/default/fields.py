"""Fields that several of the pane's dialogs have."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from console.shell.shell import Shell
from domain.calendar import add_business_days, business_day
from domain.fx.deadlines import due_text
from domain.fx.market import contract_name
from widgets.fields import Field


def previous_close(shell: Shell) -> date:
    return add_business_days(business_day(shell.state.now), -1)


def price_field(name: str, label: str, initial: Decimal | None = None, **options: Any) -> Field:
    from formats.fx import typed_price

    return Field(name, label, None if initial is None else f"{initial:f}", parse=typed_price, **options)


def decimal_field(name: str, label: str, initial: Decimal | None = None, **options: Any) -> Field:
    from formats.fx import typed_decimal

    return Field(name, label, None if initial is None else f"{initial:f}", parse=typed_decimal, **options)


def day_field(name: str, label: str, initial: date | None, **options: Any) -> Field:
    from formats.fx import typed_day

    return Field(name, label, initial, parse=typed_day, echo=lambda day: f"{day:%a}", **options)


def moment_field(shell: Shell, name: str, label: str, **options: Any) -> Field:
    from formats.fx import typed_moment

    options.setdefault("hint", "Frankfurt time: 17:00, or 2026-12-21 17:00")
    return Field(
        name, label, parse=lambda text: typed_moment(text, shell.state.now), echo=due_text, **options
    )


def contract_field(contracts: Sequence[str], initial: str = "") -> Field:
    return Field("contract", "Contract", initial, parse=contract_name, suggest=contracts)


def participant_fields(shell: Shell, member: str = "") -> tuple[list[Field], dict[str, str]]:
    """The house enters a member. For anyone else the member is their own, and cannot be changed."""
    me = shell.state.me
    if not me.is_house:
        return [], {"member": me.organisation}
    return [Field("member", "Member", member, suggest=sorted(shell.state.members), strict=True)], {}
