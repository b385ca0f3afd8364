"""Members in default or technical default, each case from left to right."""

from collections.abc import Sequence
from decimal import Decimal

from api_client.default import DefaultApi
from console.panes.default.fund_text import CURRENCY, figure
from console.panes.default.stages import draw_stages, stages_of
from console.shell.shell import Shell
from console.shell.table_view import ListView
from console.shell.viewer import Viewer
from console.wording import day
from domain.closeout.claim import ClaimNotice, Working, who_owes
from domain.default.case import CaseView
from domain.events import Event
from domain.money import money
from domain.rights import Kind
from widgets.columns import Column
from widgets.details import Block, Grid, Heading, Pair, lay_out
from widgets.text import Line, Span, Text, fit

_STATUS = {
    "technical": Span("technical", "warn"),
    "default": Span("IN DEFAULT", "bad strong"),
    "closed_out": Span("closed out", "bad"),
}
# So many of a notice's trades are shown. `riskdesk default notice` prints them all.
_TRADES_SHOWN = 500


def waits_for(case: CaseView) -> str:
    if case.ended_at:
        return ""
    if case.declared:
        return "recoveries"
    if case.close_out and case.owed > 0:
        return "waterfall" if case.close_out.collateral else "collateral"
    if case.unpaid and not case.close_out:
        return "payment"
    return "explanation" if case.status == "technical" and not case.explanation else "end"


class DefaultsView(ListView[CaseView]):
    title = "Defaults"
    empty = "No member that you see has paid late. The house records a default with n."
    has_details = False
    open_label = "notice"
    columns: Sequence[Column[CaseView]] = [
        Column("Case", lambda row: Span(row.id, "strong"), 6),
        Column("Member", lambda row: row.member, 6),
        Column("Status", lambda row: Span("ended", "muted") if row.ended_at else _STATUS[row.status], 10),
        Column(
            "Since",
            lambda row: Span(day(row.opened_at), "muted"),
            10,
            drop=2,
            value=lambda row: row.opened_at,
        ),
        Column(
            f"Owes {CURRENCY}",
            lambda row: figure(row.owed),
            14,
            "right",
            value=lambda row: row.owed,
            name="owes",
        ),
        Column("Waits for", waits_for, 11, drop=1),
    ]

    @property
    def available(self) -> bool:
        return self.shell.state.me.kind is not Kind.NCM

    def key(self, row: CaseView) -> str:
        return row.id

    async def load(self) -> Sequence[CaseView]:
        return sorted(await DefaultApi(self.shell.client).cases(), key=lambda case: case.ended_at is not None)

    def affected_by(self, event: Event) -> bool:
        return event.type.startswith(("default_", "fund_", "day_ended"))

    def draw(self, width: int, height: int) -> list[Line]:
        if (case := self.row) is None:
            return super().draw(width, height)
        notes: list[Block] = [Pair("Reason", case.reason)]
        notes += [Pair("Explanation", case.explanation)] if case.explanation else []
        below = [(), *draw_stages(stages_of(case), width - 3), *lay_out(notes, width - 3)]
        table = super().draw(width, max(3, height - len(below)))
        return [*table, *(fit(["  ", line], width) for line in below)][:height]

    def details_title(self, row: CaseView) -> Text:
        return f"{row.id} · {row.member}"

    def details(self, row: CaseView) -> Sequence[Block]:
        return [Pair("Reason", row.reason), Pair("Explanation", row.explanation or "None was given.")]

    async def open_row(self, row: CaseView) -> None:
        if row.close_out is None:
            super().open_row(row)
            return
        notice = await DefaultApi(self.shell.client).notice(row.member)
        clients: list[Block] = [
            who_owes(claim, client, row.member) for client, claim in row.close_out.client_claims.items()
        ]
        self.shell.open(
            notice_viewer(self.shell, notice, [Heading("Claims with its NCMs"), *clients] if clients else [])
        )


def notice_viewer(shell: Shell, notice: ClaimNotice, more: Sequence[Block] = ()) -> Viewer:
    from formats.closeout import METHOD, notice_facts

    blocks: list[Block] = [
        Pair(*fact) for fact in notice_facts(notice, notice.member, notice.creditor).items()
    ]
    shown = notice.items[:_TRADES_SHOWN]
    header = ["Contract", "Quantity", "Size", "Agreed", "Price", "Owed EUR", "Source"]
    blocks += [Heading("Workings"), Grid([*map(_working, shown)], "lrrrrrl", header), *_spreads(shown)]
    blocks += ["", Span(METHOD, "muted")]
    if len(notice.items) > _TRADES_SHOWN:
        blocks.append(
            Span(
                f"For all {len(notice.items):,} trades, run: riskdesk default notice {notice.member}", "warn"
            )
        )
    return Viewer(shell, f"{notice.case} · difference claim of {notice.day}", [*blocks, *more], width=116)


def _working(item: Working) -> list[str]:
    prices = f"{item.agreed:,f}", _price(item.price)
    return [item.contract, f"{item.quantity:,}", f"{item.size:,f}", *prices, money(item.owed), item.source]


def _spreads(items: Sequence[Working]) -> list[Block]:
    """By contract, in a table of their own, since the trades' has no room at 80 columns."""
    rows = {
        each.contract: [each.contract, _price(each.reference), _price(each.factor), _price(each.spread)]
        for each in items
        if each.factor
    }
    header = ["Contract", "Reference price", "Liquidity factor", "Spread"]
    return ["", Grid([*rows.values()], "lrrr", header)] if rows else []


def _price(price: Decimal) -> str:
    return f"{price:,.4f}".rstrip("0").rstrip(".")
