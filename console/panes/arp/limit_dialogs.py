"""Creating, changing, deleting and releasing an ARP limit."""

from collections.abc import Callable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import amount_field, parse_number, whole_field
from console.panes.arp.wording import effect, ending, key_of, limit_state, used
from console.shell.shell import Shell
from console.wording import day_and_clock
from domain.arp.commands import DeleteArpLimit, ReleaseArpLimit, SetArpLimit
from domain.arp.figures import RiskType
from domain.arp.state import HALT, SLOWDOWN, LimitKey
from domain.arp.views import LimitView, MemberView
from domain.asof import parse_deadline
from domain.calendar import FRANKFURT
from domain.errors import Invalid
from domain.money import money
from widgets.details import Block, Drawing, Pair, lay_out
from widgets.fields import Choice, Field, yes_no
from widgets.text import Line, Span

RELEASE_REASONS = ("Limit raised", "Exposure reduced", "Collateral received", "Figure was wrong")
_LEVELS = {1: "1 alert", 2: "2 slow down", 3: "3 halt"}


def thousands(text: str) -> Decimal:
    number = parse_number(text)
    if number <= 0 or number % 1_000:
        raise ValueError("it must be a positive multiple of 1,000")
    return number


def until_field(shell: Shell, limit: LimitView) -> Field:
    def parse(text: str) -> datetime:
        if limit.until and text == initial:
            return limit.until
        try:
            # `+2h` is read once, so that the command stays the same while the clock runs.
            return parse_deadline(text, opened_at)
        except Invalid as refusal:
            raise ValueError(refusal.message) from None

    opened_at = shell.state.now.replace(microsecond=0)
    initial = f"{limit.until.astimezone(FRANKFURT):%Y-%m-%d %H:%M}" if limit.until else ""
    hint = "Blank is for good. Or 17:00, tomorrow 9:00, +2h"
    return Field("until", "Until", initial, required=False, hint=hint, parse=parse, echo=day_and_clock)


def _terms(level: Callable[[Mapping[str, Any]], int], limit: LimitView | None = None) -> list[Field]:
    return [
        amount_field(
            "amount",
            "Amount",
            limit.amount if limit else None,
            limit.currency if limit else "",
            parse=thousands,
        ),
        whole_field(
            "delay_ms",
            "Delay",
            limit.delay_ms if limit else 250,
            "ms",
            hint="Between orders while it is breached: 0, or 250 to 5,000 ms",
            when=lambda values: level(values) == SLOWDOWN,
        ),
        yes_no(
            "delete_orders",
            "Delete orders",
            bool(limit and limit.delete_orders),
            hint="Whether a breach deletes all open orders and quotes, for good",
            when=lambda values: level(values) != HALT,
        ),
    ]


def _limit_of(member: MemberView, key: LimitKey) -> LimitView | None:
    return next((limit for limit in member.limits if key_of(limit) == key), None)


def _name(limit: LimitView) -> str:
    return f"{limit.risk_type} level {limit.level} of {limit.member}"


def summary(shell: Shell, limit: LimitView) -> list[Block]:
    """The limit and its value as they stand now, which may differ from when the dialog opened."""

    def draw(width: int) -> list[Line]:
        member = shell.state.members.get(limit.member)
        return lay_out(
            _summary((member and _limit_of(member, key_of(limit))) or limit, shell.state.now), width
        )

    return [Drawing(draw)]


def _summary(limit: LimitView, now: datetime) -> list[Block]:
    value = (
        "no figure yet" if limit.value is None else [money(limit.value, limit.currency), "  ", used(limit)]
    )
    return [
        Pair("Value", [value, "  ", limit_state(limit)]),
        Pair(
            "Limit",
            [
                money(limit.amount, limit.currency),
                Span(f", set by {limit.maintainer}: {effect(limit)}", "muted"),
            ],
        ),
        *([Pair("Temporary", ending(limit, now))] if limit.until else []),
    ]


def new_limit(shell: Shell, member_id: str = "") -> CommandDialog:
    me, members = shell.state.me, dict(shell.state.members)

    def build(values: Values) -> SetArpLimit:
        member = members[values["member"]]
        own = values.pop("own") or member.id == me.organisation
        maintainer = member.id if own or not member.clearer else member.clearer
        if limit := _limit_of(member, LimitKey(maintainer, values["risk_type"], values["level"])):
            raise ValueError(f"That limit exists, at {money(limit.amount, limit.currency)}. Edit it instead.")
        # Version 0 means a new limit, so the backend refuses to replace an existing one.
        return SetArpLimit(maintainer=maintainer, expected_version=0, **values)

    fields = [
        Field(
            "member",
            "Member",
            member_id,
            suggest=sorted(members),
            strict=True,
            echo=lambda id: f"{members[id].name}, {members[id].currency}",
        ),
        Choice(
            "own",
            "On behalf of",
            options={False: "its clearer", True: "the member itself"},
            when=lambda values: me.is_house and bool(values["member"] and members[values["member"]].clearer),
        ),
        Choice("risk_type", "Risk type", options=list(RiskType), hint="← → or the first letter"),
        Choice("level", "Level", options=_LEVELS, hint="← → or the digit"),
        *_terms(lambda values: int(values["level"])),
    ]
    return CommandDialog(shell, SetArpLimit, "New ARP limit", fields, build=build, verb="Set the limit")


def edit_limit(shell: Shell, limit: LimitView) -> CommandDialog:
    fields, title = _terms(lambda _: limit.level, limit), f"Change {_name(limit)}"
    fields += [until_field(shell, limit)] if limit.until else []
    return CommandDialog(shell, SetArpLimit, title, fields, fixed=limit.target, intro=summary(shell, limit))


def delete_limit(shell: Shell, limit: LimitView) -> CommandDialog:
    title, intro = f"Delete {_name(limit)}", summary(shell, limit)
    return CommandDialog(
        shell, DeleteArpLimit, title, fixed=limit.target, intro=intro, verb="Delete", dangerous=True
    )


def release_breach(shell: Shell, member: MemberView, key: LimitKey) -> CommandDialog:
    """The limit may be gone, as after a change of currency, while its breach still stands."""
    limit = _limit_of(member, key)
    return CommandDialog(
        shell,
        ReleaseArpLimit,
        f"Release {key} of {member.id}",
        [Field("reason", "Reason", suggest=RELEASE_REASONS)],
        fixed=limit.target if limit else {"member": member.id, **key._asdict()},
        intro=summary(shell, limit) if limit else [],
        verb="Release the breach",
        dangerous=True,
        done=lambda _: shell.clear_marks(),
    )
