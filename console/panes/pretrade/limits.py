"""The limits, each with its fullest counter."""

from collections.abc import Sequence
from typing import Any

from api_client.pretrade import PretradeApi
from console.panes.pretrade.view import GateView, number
from console.wording import badge, duration
from domain.pretrade.limits import RESUME_PERCENT
from domain.pretrade.orders import ACCOUNT_CLASSES
from domain.pretrade.views import Counter, LimitView, Page
from widgets.columns import Column
from widgets.details import Block, Grid, Pair
from widgets.gauge import gauge, percentage
from widgets.text import Span, Text

NEARLY_FULL = 0.8


def state(limit: LimitView) -> Text:
    if limit.blocked:
        return badge("BLOCKED", "bad")
    if limit.violations:
        return Span(f"viol. {limit.violations}/{limit.violation_threshold}", "warn")
    if not limit.worst.limit:
        return Span("allows 0", "bad")
    return Span("near", "warn") if limit.worst.used >= NEARLY_FULL else Span("open", "good")


def _used(counter: Counter) -> Text:
    """A book counter's gauge is marked where its block would end."""
    if not counter.limit:
        return Span("0 blocked", "bad strong")
    tone = "bad" if counter.blocking else "warn" if counter.used >= NEARLY_FULL else "good"
    mark = None if counter.resumes_at is None else RESUME_PERCENT / 100
    percent = percentage(counter.count * 100 // counter.limit, "" if tone == "good" else tone)
    return [gauge(counter.used, 10, tone, mark), percent]


def _name(limit: LimitView, counter: Counter) -> str:
    if limit.seconds is None or limit.blocked:
        return counter.name.replace("_", " ")
    return f"{'lots' if counter.name == 'lots' else 'actions'}/{limit.seconds}s"


def counters(limit: LimitView) -> Grid:
    rows = [
        [
            each.name.replace("_", " "),
            number(each.count),
            f"{each.limit:,}",
            _used(each),
            Span("" if each.resumes_at is None else f"{each.resumes_at:,}", "muted"),
        ]
        for each in limit.counters
    ]
    resumes = f"│ {RESUME_PERCENT} %" if limit.limit_type == "book" else ""
    return Grid(rows, "lrrlr", ["Counter", "Now", "Limit", "", resumes])


def _file_column(name: str) -> Column[LimitView]:
    def value(limit: LimitView) -> str | int | None:
        return limit.row.get(name)

    return Column(name, lambda limit: "" if value(limit) is None else str(value(limit)), value=value)


class GateLimitsView(GateView[LimitView]):
    title = "Limits"
    empty = "No pre-trade limit is set. Press n to set the first, or i to import a file."
    worst_first = True
    details_beside_from = 150
    columns: Sequence[Column[LimitView]] = [
        Column("Member", lambda limit: Span(limit.member, "strong"), 6),
        Column(
            "For",
            lambda limit: limit.trader or limit.subgroup or Span("all", "muted"),
            6,
            grow=4,
            name="party",
        ),
        Column("Product", lambda limit: [limit.product, Span(f" {limit.account}", "muted")], 7, grow=3),
        Column("Type", lambda limit: Span(limit.limit_type, "muted"), 8, drop=3, name="limit_type"),
        Column("State", state, 9, name="blocked"),
        Column("Counter", lambda limit: _name(limit, limit.worst), 11, grow=4, sortable=False),
        Column("Used", lambda limit: _used(limit.worst), 16),
        Column("Now", lambda limit: number(limit.worst.count), 7, "right", grow=4, drop=2, sortable=False),
        Column("Limit", lambda limit: f"{limit.worst.limit:,}", 7, "right", grow=4, drop=1, sortable=False),
        Column("Set by", lambda limit: Span(limit.maintainer, "muted"), 6, drop=4, sortable=False),
    ]

    async def page(self, api: PretradeApi, **listing: Any) -> Page[LimitView]:
        return await api.limits(**listing)

    def key(self, row: LimitView) -> tuple[str, ...]:
        return row.limit_type, *row.scope

    def export_columns(self) -> Sequence[Column[LimitView]]:
        """The columns of the limits file, so that an export can be imported again."""
        from formats.pretrade import HEADER

        return list(map(_file_column, HEADER))

    def details_title(self, row: LimitView) -> Text:
        return f"{row.scope.party} · {row.product} {ACCOUNT_CLASSES[row.account]} · {row.limit_type} limit"

    def details(self, row: LimitView) -> Sequence[Block]:
        blocks: list[Block] = []
        if row.lifted_by:
            blocks += [
                Pair("State", [state(row), " for adds and modifies"]),
                Pair("Lifted by", row.lifted_by),
            ]
        if row.seconds:
            left = row.window_ends_at and duration(row.window_ends_at - self.shell.state.now)
            blocks += [
                Pair("Violations", f"{row.violations} today; number {row.violation_threshold} blocks"),
                Pair("Window", f"{row.seconds:,} s, " + (f"closes in {left}" if left else "not open")),
            ]
        return [*blocks, counters(row), Span(f"Set by {row.maintainer}.", "muted")]
