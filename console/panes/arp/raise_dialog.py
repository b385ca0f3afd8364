"""Raising a limit and releasing its breach in one step."""

from decimal import Decimal
from math import ceil
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import parse_number
from console.panes.arp.limit_dialogs import summary, thousands, until_field
from console.panes.arp.wording import key_of
from console.shell.shell import Shell
from domain.arp.commands import RaiseArpLimit
from domain.arp.limits import AMOUNT_STEP
from domain.arp.raising import raised_by
from domain.arp.views import LimitView, MemberView
from domain.errors import Conflict
from domain.money import money
from widgets.fields import Field

_REASONS = ("Collateral received", "Agreed with the member", "Limit was too tight")
_USUAL_PERCENT = 20


def limit_to_raise(member: MemberView) -> LimitView:
    """The most severe breach, or else the top level of the value that is closest to a limit."""
    own = [limit for limit in member.limits if limit.may_change]
    if not own:
        raise Conflict("no_limit", f"{member.id} has no limit that you may change.")
    worst = max(own, key=lambda limit: (limit.level * limit.breached, limit.utilisation or 0))
    return worst if worst.breached else [worst, *_levels_above(member, worst)][-1]


def _levels_above(member: MemberView, limit: LimitView) -> list[LimitView]:
    same = (one for one in member.limits if key_of(one)[:2] == key_of(limit)[:2])
    return sorted((one for one in same if one.level > limit.level), key=lambda one: one.level)


def _first_offer(member: MemberView, limit: LimitView) -> str:
    """It leaves a tenth of the amount above the value, or goes halfway to a level that is in the way."""
    percent = max(_USUAL_PERCENT, ceil(((limit.utilisation or 0) - 90) / 10) * 10)
    floor, above = max(limit.amount, limit.value or 0), _levels_above(member, limit)
    if above and floor < above[0].amount <= raised_by(limit.amount, Decimal(percent)):
        return money(ceil((floor + above[0].amount) / 2 / AMOUNT_STEP) * AMOUNT_STEP)
    return f"+{percent}%"


def raise_and_release(shell: Shell, limit: LimitView) -> CommandDialog:
    def parse(text: str) -> dict[str, Any]:
        if text.endswith("%"):
            if not (percent := parse_number(text.removesuffix("%"))):
                raise ValueError("it must be more than 0 %")
            return {"percent": percent}
        return {"amount": thousands(text) + (limit.amount if text.startswith("+") else 0)}

    def echo(raised: dict[str, Any]) -> str:
        return money(raised.get("amount") or raised_by(limit.amount, raised["percent"]), limit.currency)

    def build(values: Values) -> RaiseArpLimit:
        return RaiseArpLimit(**limit.target, **values.pop("amount"), **values)

    fields = [
        Field(
            "amount",
            "New amount",
            _first_offer(shell.state.members[limit.member], limit),
            parse=parse,
            echo=echo,
            hint="60m is 60 million. Or add to it: +20%, +5m",
        ),
        until_field(shell, limit),
        Field("reason", "Reason", suggest=_REASONS),
    ]
    verb = "Raise and release" if limit.breached else "Raise"
    title = f"{verb} {limit.risk_type} level {limit.level} of {limit.member}"
    return CommandDialog(
        shell,
        RaiseArpLimit,
        title,
        fields,
        build=build,
        intro=summary(shell, limit),
        verb=verb,
        dangerous=True,
    )
