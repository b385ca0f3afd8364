"""MIP and DMP cases, the most urgent first, and the offers made in DMPs."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from api_client.fx import FxApi
from console.panes.default import case_text as text
from console.shell.table_view import ListView
from console.wording import NOTHING
from domain.fx.dmp import DmpStage, Offer
from domain.fx.mip import RUNNING
from domain.fx.mip_views import MipView
from domain.fx.views import DmpView
from domain.identity import Caller
from widgets.columns import Column
from widgets.details import Block
from widgets.text import Span, Text


class CaseRow(NamedTuple):
    case: MipView | DmpView
    contract: str
    member: str | None
    size: int | None
    waits_for: str
    due: datetime | None
    now: datetime


def _mip_row(case: MipView, now: datetime) -> CaseRow:
    quantity = case.confirmed_quantity or case.quantity
    size = quantity * case.side.sign if quantity and case.side else None
    if case.next:
        return CaseRow(
            case,
            case.contract,
            case.member,
            size,
            case.next.what.replace("first ann", "ann"),
            case.next.due,
            now,
        )
    planned = f"on {case.execution_day}" if case.stage in RUNNING else ""
    return CaseRow(case, case.contract, case.member, size, planned, None, now)


def _urgency(row: CaseRow, me: Caller) -> tuple[object, ...]:
    """A trading DMP, then what waits for this user, then the rest by deadline, and finished cases last."""
    step = row.case.next if isinstance(row.case, MipView) else None
    mine = step is not None and (me.is_house if step.who == "house" else me.organisation == row.member)
    return (
        not row.waits_for,
        row.case.stage is not DmpStage.TRADING,
        not mine,
        not row.due,
        row.due or row.now,
    )


def _dmp_row(case: DmpView, now: datetime) -> CaseRow:
    contract = next(iter(case.positions)) if len(case.positions) == 1 else f"{len(case.positions)} pairs"
    trading = case.stage is DmpStage.TRADING
    return CaseRow(
        case, contract, case.defaulter, None, "end" * trading, case.ends_at if trading else None, now
    )


class CasesView(ListView[CaseRow]):
    title = "FX cases"
    empty = "No MIP or DMP concerns you. Press n to start one."
    live = True
    details_beside_from = 150
    details_share = 55
    columns: Sequence[Column[CaseRow]] = [
        Column("Case", lambda row: Span(row.case.id, "strong"), 7),
        Column("Pair", lambda row: row.contract, 7),
        Column("Member", lambda row: row.member or NOTHING, 6, drop=2),
        Column(
            "Size",
            lambda row: text.sized(row.size) if row.size else "",
            12,
            "right",
            drop=3,
            value=lambda row: row.size,
        ),
        Column("Stage", lambda row: text.stage_word(row.case.stage), 9),
        Column("Next", lambda row: row.waits_for, 13, drop=1),
        Column("Due", lambda row: text.due(row.due, row.now), 16, grow=5, value=lambda row: row.due),
    ]

    def key(self, row: CaseRow) -> str:
        return row.case.id

    async def load(self) -> Sequence[CaseRow]:
        cases, now = await FxApi(self.shell.client).cases(), self.shell.state.now
        rows = [_dmp_row(each, now) for each in reversed(cases.dmps)] + [
            _mip_row(each, now) for each in reversed(cases.mips)
        ]
        return sorted(rows, key=lambda row: _urgency(row, self.shell.state.me))

    def member(self, row: CaseRow) -> str | None:
        return row.member if row.member in self.shell.state.members else None

    def details_title(self, row: CaseRow) -> Text:
        return [f"{row.case.id} · ", text.stage_word(row.case.stage)]

    def details(self, row: CaseRow) -> Sequence[Block]:
        if isinstance(row.case, MipView):
            return text.mip_details(row.case, row.now)
        return text.dmp_details(row.case, row.now)


class OfferRow(NamedTuple):
    case: DmpView
    offer: Offer
    # Tells a confirmed offer from a later one of the same account.
    serial: int

    @property
    def member(self) -> str:
        return self.offer.member


class OffersView(ListView[OfferRow]):
    title = "Offers"
    empty = "You see no offer. While a DMP is trading, press n to make one."
    live = True
    has_details = False
    columns: Sequence[Column[OfferRow]] = [
        Column("Case", lambda row: row.case.id, 6, drop=2),
        Column("Member", lambda row: Span(row.member, "strong"), 6),
        Column("Account", lambda row: row.offer.account, 7, grow=10, drop=1),
        Column("Deal", lambda row: f"{text.deal(row.offer):4} {row.offer.contract}", 12),
        Column(
            "Offered", lambda row: f"{row.offer.quantity:,}", 7, "right", value=lambda row: row.offer.quantity
        ),
        Column("Price", lambda row: f"{row.offer.price:f}", 9, "right", value=lambda row: row.offer.price),
        Column(
            "Allotted",
            lambda row: f"{row.offer.allotted:,}" if row.offer.allotted else NOTHING,
            8,
            "right",
            value=lambda row: row.offer.allotted,
        ),
        Column("Status", lambda row: text.offer_status(row.offer), 9),
    ]

    def key(self, row: OfferRow) -> tuple[str, tuple[str, str, str], int]:
        return row.case.id, row.offer.key, row.serial

    async def load(self) -> Sequence[OfferRow]:
        rows = [
            OfferRow(case, offer, sum(each.key == offer.key for each in case.offers[:index]))
            for case in (await FxApi(self.shell.client).cases()).dmps
            for index, offer in enumerate(case.offers)
        ]
        # The best price for the defaulter comes first.
        return sorted(
            rows,
            key=lambda row: (
                not row.offer.is_live,
                row.offer.contract,
                -row.offer.side.sign * row.offer.price,
            ),
        )
