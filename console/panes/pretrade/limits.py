"""The limits, each with its fullest counter."""

from collections.abc import Sequence
from typing import Any

from api_client.pretrade import PretradeApi
from console.panes.pretrade.view import GateView, number
from console.wording import badge, duration
from domain.money import money
from domain.pretrade.limits import RESUME_PERCENT
from domain.pretrade.order_limits import plain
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
    if limit.limit_type == "order" and limit.counters and limit.worst.count >= limit.worst.limit:
        return Span("full", "bad")
    if not limit.worst.limit and limit.worst.used:
        return Span("allows 0", "bad")
    return Span("near", "warn") if limit.worst.used >= NEARLY_FULL else Span("open", "good")


def _used(counter: Counter) -> Text:
    """A book counter's gauge is marked where its block would end."""
    if not counter.name:
        return ""
    if not counter.limit:
        return Span("0 blocked", "bad strong") if counter.used else Span("closing only", "warn")
    tone = "bad" if counter.blocking else "warn" if counter.used >= NEARLY_FULL else "good"
    mark = None if counter.resumes_at is None else RESUME_PERCENT / 100
    percent = percentage(max(counter.count, 0) * 100 // counter.limit, "" if tone == "good" else tone)
    return [gauge(counter.used, 10, tone, mark), percent]


def _name(limit: LimitView, counter: Counter) -> str:
    if not limit.counters:
        return "value" if limit.collar_percent is None else "collar"
    if limit.seconds is None or limit.blocked:
        return counter.name.replace("_", " ")
    return f"{'lots' if counter.name == 'lots' else 'actions'}/{limit.seconds}s"


def _maximum(limit: LimitView) -> str:
    if limit.counters:
        return f"{limit.worst.limit:,}"
    return money(limit.max_value or 0) if limit.collar_percent is None else f"{plain(limit.collar_percent)} %"


def maxima(limit: LimitView) -> list[Block]:
    blocks: list[Block] = []
    if limit.collar_percent is not None:
        blocks.append(Pair("Collar", f"{plain(limit.collar_percent)} % through the reference price"))
    if limit.max_value is not None:
        blocks.append(Pair("Value", f"{money(limit.max_value)} for one order, in the product's currency"))
    return [*blocks, _counters(limit)] if limit.counters else blocks


def _counters(limit: LimitView) -> Grid:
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
        Column(
            "Now",
            lambda limit: number(limit.worst.count if limit.counters else None),
            7,
            "right",
            grow=4,
            drop=2,
            sortable=False,
        ),
        Column("Limit", _maximum, 7, "right", grow=4, drop=1, sortable=False),
        Column("Set by", lambda limit: Span(limit.maintainer, "muted"), 6, drop=4, sortable=False),
    ]

    async def page(self, api: PretradeApi, **listing: Any) -> Page[LimitView]:
        return await api.limits(order_limits=True, **listing)

    def key(self, row: LimitView) -> tuple[str, ...]:
        return row.limit_type, *row.scope

    def export_columns(self) -> Sequence[Column[LimitView]]:
        """The columns of the limits file, so that an export can be imported again."""
        from formats.pretrade import HEADER

        return list(map(_file_column, HEADER))

    def details_title(self, row: LimitView) -> Text:
        account = ACCOUNT_CLASSES.get(row.account, "in all accounts")
        return f"{row.scope.party} · {row.product} {account} · {row.limit_type} limit"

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
        return [*blocks, *maxima(row), Span(f"Set by {row.maintainer}.", "muted")]
