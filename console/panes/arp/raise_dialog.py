"""Raising a limit and releasing its breach in one step."""

from math import ceil
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import parse_number
from console.panes.arp.limit_dialogs import summary, thousands, until_field
from console.shell.shell import Shell
from domain.arp.commands import RaiseArpLimit
from domain.arp.raising import raised_by
from domain.arp.views import LimitView, MemberView
from domain.errors import Conflict
from domain.money import money
from widgets.fields import Field

_REASONS = ("Collateral received", "Agreed with the member", "Limit was too tight")
_USUAL_PERCENT = 20


def limit_to_raise(member: MemberView) -> LimitView:
    """The most severe breach that this user may release, or else the limit that is used most."""
    own = [limit for limit in member.limits if limit.may_change]
    if not own:
        raise Conflict("no_limit", f"{member.id} has no limit that you may change.")
    return max(own, key=lambda limit: (limit.level * limit.breached, limit.utilisation or 0))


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

    # The first offer leaves at least a tenth of the amount above the value.
    offer = max(_USUAL_PERCENT, ceil(((limit.utilisation or 0) - 90) / 10) * 10)
    fields = [
        Field(
            "amount",
            "New amount",
            f"+{offer}%",
            parse=parse,
            echo=echo,
            hint="+20%, +5m or 60m. Lower levels move along",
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
