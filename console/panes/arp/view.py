from collections.abc import Sequence

from console.panes.arp.member_details import standing
from console.panes.arp.wording import RISK_NAMES, effect, ending, limit_state, short_name, time_to, used
from console.shell.table_view import ListView, MarksRows
from console.wording import amount, when
from domain.arp.views import LimitView
from domain.money import money
from widgets.columns import Column
from widgets.details import Block, Heading, Pair
from widgets.text import Span, Text


def _headroom(limit: LimitView) -> Text:
    return amount(limit.headroom, limit.currency, "bad" if (limit.headroom or 0) < 0 else "")


def _state(limit: LimitView) -> Text:
    return [limit_state(limit), Span(" TEMP" if limit.until else "", "accent")]


class LimitsView(ListView[LimitView], MarksRows):
    title = "Limits"
    empty = "No ARP limit is set. Press n to set the first, or i to import a file of them."
    live = True
    worst_first = True
    knows_past = True
    details_beside_from = 150
    columns: Sequence[Column[LimitView]] = [
        Column("Member", lambda limit: Span(limit.member, "strong"), 6),
        Column("Limit", short_name, 7),
        Column("State", _state, 6, whole=True),
        Column("Used", lambda limit: used(limit, 6), 12, drop=1, value=lambda limit: limit.utilisation),
        Column(
            "Value",
            lambda limit: amount(limit.value, limit.currency),
            17,
            "right",
            drop=2,
            value=lambda limit: limit.value,
        ),
        Column(
            "Amount",
            lambda limit: amount(limit.amount, limit.currency),
            17,
            "right",
            value=lambda limit: limit.amount,
        ),
        Column("Headroom", _headroom, 17, "right", drop=3, value=lambda limit: limit.headroom),
        Column("Set by", lambda limit: Span(limit.maintainer, "muted"), 6, drop=4),
        Column("On breach", lambda limit: Span(effect(limit), "muted"), 12, grow=18, drop=5),
    ]

    def key(self, row: LimitView) -> tuple[str, str, str, int]:
        return row.member, row.maintainer, row.risk_type, row.level

    async def load(self) -> Sequence[LimitView]:
        limits = [limit for _, member in sorted(self.shell.state.members.items()) for limit in member.limits]
        return sorted(
            limits, key=lambda limit: (limit.level * limit.breached, limit.utilisation or 0), reverse=True
        )

    def export_columns(self) -> Sequence[Column[LimitView]]:
        names = (
            "maintainer member risk_type level amount currency delay_ms delete_orders breached value headroom"
        )
        return [Column.of_attribute(name) for name in names.split()]

    def details_title(self, row: LimitView) -> Text:
        return f"{row.member} · {row.risk_type} level {row.level}"

    def details(self, row: LimitView) -> Sequence[Block]:
        state = self.shell.state
        blocks: list[Block] = [Pair("State", self._why(row))]
        if row.value is not None and row.headroom is not None:
            side = "left" if row.headroom >= 0 else "too much"
            blocks.append(
                Pair("Value", f"{money(row.value, row.currency)}, {money(abs(row.headroom))} {side}")
            )
        blocks.append(Pair("Amount", f"{money(row.amount, row.currency)}, set by {row.maintainer}"))
        if row.until:
            blocks.append(Pair("Temporary", ending(row, state.as_of or state.now)))
        if row.seconds_to_limit is not None and not state.is_stale(row.member):
            blocks.append(Pair("Reached in", [time_to(row), Span(" at this rate", "muted")]))
        blocks += [
            Pair("On breach", effect(row)),
            Pair(row.risk_type, Span(RISK_NAMES[row.risk_type], "muted")),
        ]
        if member := state.members.get(row.member):
            blocks += [Heading(f"{member.id} · {member.name}"), *standing(member, state)]
        return blocks

    def _why(self, limit: LimitView) -> Text:
        if not limit.breached_at:
            return limit_state(limit) if limit.warning else "not breached"
        lift = (
            f"{self.shell.keys.hint('release-limit')} releases it"
            if limit.may_release
            else "it stays until released"
        )
        return [limit_state(limit), f" since {when(limit.breached_at, self.shell.state.now)}; {lift}"]
