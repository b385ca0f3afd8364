from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from console.panes.arp.member_details import MemberList, member_details, member_title
from console.panes.arp.wording import URGENCY, limit_tone, short_name, status_text, statuses, time_to, used
from console.shell.shell import Shell
from console.shell.state import State
from console.shell.table_view import ListView, MarksRows
from console.wording import NOTHING, amount
from domain.arp.figures import RiskType
from domain.arp.views import LimitView, MemberView
from widgets.caching import cache_last_calls
from widgets.columns import Column
from widgets.details import Block
from widgets.gauge import sparkline
from widgets.text import Span, Text, fit


@dataclass(frozen=True)
class MemberRow:
    """A member with the values derived from its limits, which are computed once for each change."""

    of: MemberView
    worst: LimitView | None
    statuses: tuple[str, ...]
    urgency: tuple[int, float, Decimal]

    @property
    def member(self) -> str:
        return self.of.id

    @property
    def value(self) -> Decimal | None:
        return self.worst.value if self.worst else self.of.values.get(RiskType.TMR)

    @property
    def amount(self) -> Decimal | None:
        return self.worst.amount if self.worst else None

    @property
    def ahead(self) -> LimitView | None:
        """A forecast would mislead beside old figures, or beside a halt."""
        return None if {"STALE", "HALT"} & {*self.statuses} else self.of.next_limit


def _trend(row: MemberRow) -> Text:
    tone = limit_tone(row.worst) if row.worst else "good"
    return sparkline(row.of.trend, tone="faint" if tone == "good" else tone) if row.of.trend else ""


@cache_last_calls
def _details(revision: int, now: datetime, member: MemberView, state: State) -> list[Block]:
    """`revision` and `now` renew the cache."""
    return member_details(member, state)


class OverviewView(ListView[MemberRow], MemberList, MarksRows):
    title = "Members"
    empty = "There are no members yet. Admit them in Admin (8), or start from files: riskdesk template DIR"
    live = True
    worst_first = True
    knows_past = True
    with_events = True
    lean_cursor = True
    details_beside_from = 126

    def __init__(self, shell: Shell) -> None:
        self.columns = [
            Column("Member", lambda row: Span(row.member, "strong"), 6),
            Column("Name", lambda row: Span(row.of.name, "muted"), 10, grow=18, drop=2),
            Column("Clearer", lambda row: Span(row.of.clearer or "", "muted"), 7, drop=6),
            Column("Status", lambda row: status_text(row.statuses), 6, whole=True),
            Column(
                "Worst",
                lambda row: short_name(row.worst) if row.worst else Span("no limit", "muted"),
                8,
                drop=1,
            ),
            Column("Used", self._used, 17, value=lambda row: row.worst and row.worst.utilisation),
            Column(
                "Value",
                lambda row: amount(row.value, row.of.currency),
                17,
                "right",
                drop=4,
                value=lambda row: row.value,
            ),
            Column(
                "Limit",
                lambda row: amount(row.amount, row.of.currency),
                17,
                "right",
                drop=5,
                value=lambda row: row.amount,
            ),
            Column("Trend", _trend, 8, drop=3, sortable=False),
            Column(
                "Next in",
                lambda row: time_to(row.ahead),
                7,
                "right",
                drop=1,
                value=lambda row: row.ahead and row.ahead.seconds_to_limit,
            ),
        ]
        super().__init__(shell)
        self._standings: dict[str, MemberRow] = {}
        self._revision = -1
        self._remarks: object = None

    def _used(self, row: MemberRow) -> Text:
        """Without a gauge, this stands in for the margin or the limit if that has no room of its own."""
        worst, currency = row.worst, row.of.currency
        if worst and worst.utilisation is not None:
            return used(worst)
        if worst and not self.table.has_room_for("limit"):
            return [Span("of ", "muted"), amount(worst.amount, currency)]
        if not worst and row.value is not None and not self.table.has_room_for("value"):
            return fit(amount(row.value, currency), 17, "right")
        return NOTHING

    def key(self, row: MemberRow) -> str:
        return row.member

    async def fetch(self) -> None:
        if self._revision != self.shell.state.revision:
            self._revision = self.shell.state.revision
            await super().fetch()

    async def load(self) -> Sequence[MemberRow]:
        self._standings = {
            id: self._standing(member) for id, member in sorted(self.shell.state.members.items())
        }
        self._remarks = self.shell.state.remarks
        return sorted(self._standings.values(), key=lambda row: row.urgency, reverse=True)

    def _standing(self, member: MemberView) -> MemberRow:
        known, state = self._standings.get(member.id), self.shell.state
        if known and known.of is member and self._remarks == state.remarks:
            return known
        words, worst = statuses(member, state), member.worst_limit
        value = worst.value if worst else member.values.get(RiskType.TMR)
        urgency = URGENCY[words[0]], (worst and worst.utilisation) or 0, value or Decimal(0)
        return MemberRow(member, worst, words, urgency)

    def note(self) -> Text:
        state = self.shell.state
        if state.board and state.board.feed_at is None and any(row.worst for row in self.table.rows):
            return Span("no figures yet: riskdesk figures push loads them", "warn")
        return ""

    def export_columns(self) -> Sequence[Column[MemberRow]]:
        return [
            *(one for one in self.columns if one.sortable),
            Column("Currency", lambda row: row.of.currency),
        ]

    def details_title(self, row: MemberRow) -> Text:
        return member_title(row.of)

    def details(self, row: MemberRow) -> Sequence[Block]:
        state = self.shell.state
        return _details(state.revision, state.now, row.of, state)
