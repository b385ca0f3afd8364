"""The FX side of the `default` scenario: a book, an MIP at each stage, and volunteers for a DMP."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.pipeline import apply
from backend.core.session import Session
from backend.demo.default import DEFAULTER
from backend.demo.market import Market
from backend.demo.seeding import Seeding
from backend.features.fx import book
from backend.features.fx.cases import running_cases, save_case, save_efforts
from domain.calendar import add_business_days, business_day, frankfurt_time
from domain.commands import Command
from domain.errors import Refusal
from domain.events import EVERYONE, EventDraft
from domain.fx.commands import ConfirmDmpOffer, ImportFxPositions, ImportFxPrices, MakeDmpOffer
from domain.fx.deadlines import due_text
from domain.fx.dmp import OfferStatus
from domain.fx.eligibility import Effort, EffortKind
from domain.fx.market import DayPrices, Position, Side, Tier
from domain.fx.mip import Mip

_MAKER, _OWN, _CLIENT, _PORTING = Tier
# Price and the most that trades in a day.
_MARKETS = {
    "AUD/USD": ("0.6540", 30),
    "EUR/CHF": ("0.9410", 40),
    "EUR/USD": ("1.0850", 2_600),
    "GBP/USD": ("1.2720", 420),
    "NZD/USD": ("0.5980", 16),
}
_BOOK = {
    "AUD/USD": {"NOVLO P1": 200, "DUNLO M1": -90, "BERZH P1": -70, "ORBAM A1": -40},
    "EUR/CHF": {"ALPFR P1": -340, "ELVPA M1": 150, "CASZH P1": 120, "KITPA A1": 70},
    "EUR/USD": {
        f"{DEFAULTER} P1": 900, "ELVPA A1": 680, "DUNLO M1": -260, "ELVPA M1": -140, "ALPFR P1": -410,
        "BERZH P1": -330, "NOVLO P1": -170, "ORBAM A1": -150, f"{DEFAULTER} X1": -120,
    },
    "GBP/USD": {f"{DEFAULTER} P1": -240, "ORBAM A1": -60, "DUNLO M1": 110, "ALPFR P1": 125, "KITPA P1": 65},
    "NZD/USD": {"KITPA P1": 120, "DUNLO M1": -45, "ALPFR P1": -55, "FJOOS P1": -20},
}  # fmt: skip
_TIERS = {"M": _MAKER, "P": _OWN, "A": _CLIENT, "X": _PORTING}
# Who volunteers in a DMP, and for which part of what is open.
_VOLUNTEERS = {"DUNLO": 4, "ELVPA": 6}
_TICK = Decimal("0.00001")


def seed_fx(seeding: Seeding) -> None:
    today = business_day(seeding.start)
    positions = [
        Position(
            contract=contract, member=holder[:5], account=holder[6:], tier=_TIERS[holder[6]], position=size
        )
        for contract, holders in _BOOK.items()
        for holder, size in holders.items()
    ]
    seeding.run(ImportFxPrices(prices=list(_prices(seeding, today))), user="ops1")
    seeding.run(ImportFxPositions(day=add_business_days(today, -1), positions=positions), user="ops1")
    for case in _mips(seeding, today):
        text = f"{case.id} in {case.contract} is {case.stage}"
        event = EventDraft(type=f"mip_{case.stage}", text=text, member=case.member, detail={"case": case.id})
        save_case(seeding.tx, case, seeding.tx.emit(event))
        save_efforts(seeding.tx, case)
    _announce_delisting(seeding, "NZD/USD", frankfurt_time(add_business_days(today, 20), 17))


def _announce_delisting(seeding: Seeding, contract: str, when: datetime) -> None:
    """The notice predates the demo too, so it raises no alert."""
    price = Decimal(_MARKETS[contract][0])
    text = f"{contract} will be delisted on {due_text(when)}; all positions end at {price:f}"
    event = EventDraft(type="fx_delisting_announced", text=text, audience=(EVERYONE,))
    planned = book.listing(seeding.tx, contract)._replace(delists_at=when, final_price=price)
    book.save_listings(seeding.tx, [planned], seeding.tx.emit(event))


def _prices(seeding: Seeding, today: date) -> Iterator[DayPrices]:
    random = seeding.random("fx prices")
    for contract, (level, busiest) in _MARKETS.items():
        for back in range(40, 0, -1):
            price = Decimal(level) + random.randint(-400, 400) * _TICK
            yield DayPrices(
                contract=contract,
                day=add_business_days(today, -back),
                settlement=price,
                reopening=price + random.randint(2, 9) * _TICK,
                spot_close=price,
                volume=random.randint(0, busiest),
            )


def _mips(seeding: Seeding, today: date) -> Iterator[Mip]:
    """These cases predate the demo, so they are built with the domain's rules and stored directly."""

    def at(offset: int, hour: int) -> datetime:
        return frankfurt_time(add_business_days(today, offset), hour)

    def requested(number: int, holder: str, contract: str, when: datetime, through: str = "0.12") -> Mip:
        position = _BOOK[contract][holder]
        size, sign = abs(position), Side.of(position).sign
        order = Effort(
            kind=EffortKind.ORDER,
            start=at(-10, 8),
            end=at(9, 22),
            side="sell" if position > 0 else "buy",
            quantity=size,
            price=(Decimal(_MARKETS[contract][0]) * (1 - sign * Decimal(through))).quantize(_TICK),
        )
        asked = (min(at(back, 9), seeding.start) for back in range(-10, 1))
        quotes = [Effort(kind=EffortKind.QUOTE_REQUEST, start=moment, quantity=size) for moment in asked]
        return Mip(
            id=f"MIP-{number}",
            contract=contract,
            member=holder[:5],
            account=holder[6:],
            position=position,
            quantity=size,
            seed=seeding.random(f"fx seed {number}").getrandbits(32),
            efforts=[order, *quotes],
            requested_at=when,
        )

    def announced(number: int, holder: str, contract: str, offset: int, execution: date | None = None) -> Mip:
        case = requested(number, holder, contract, at(offset - 1, 10))
        return case.review(True, "", book.prices_of(seeding.tx, contract), at(offset - 1, 16)).announce(
            at(offset, 9), execution
        )

    confirmed = announced(1, "KITPA P1", "NZD/USD", -6, today).confirm(90, 120, at(-1, 15))
    yield confirmed.decide(True, "", book.prices_of(seeding.tx, "NZD/USD"), at(-1, 20))
    # In the evening, today's confirmation would lapse before anyone had found it.
    yield announced(2, "ALPFR P1", "EUR/CHF", -4 if seeding.start < at(0, 19) - timedelta(hours=1) else -3)
    yield requested(3, "NOVLO P1", "AUD/USD", seeding.tx.now)
    yield requested(4, "ORBAM A1", "GBP/USD", seeding.tx.now, through="0.05")


async def volunteer(market: Market) -> None:
    await run_in_threadpool(_volunteer, market.backend)


def _volunteer(backend: Backend) -> None:
    """Applies one command a second, so that the operator can watch the offers arrive."""
    with backend.reading() as session:
        moves = list(_next_actions(session))
    for move in moves:
        # The operator may have halted a volunteer, or ended the phase meanwhile.
        with suppress(Refusal), backend.writing(urgent=False) as tx:
            apply(tx, move)
            return


def _next_actions(session: Session) -> Iterator[Command]:
    for case in session.cached(book.TOPIC, running_cases)[1]:
        if session.now > case.ends_at:
            continue
        for member, part in _VOLUNTEERS.items():
            account = {"case": case.id, "member": member, "account": "M1"}
            for contract, position in case.positions.items():
                target: dict[str, Any] = account | {"contract": contract}
                offers = [each for each in case.offers if each.key == (member, "M1", contract)]
                last = book.last_settlement(session, contract)
                if not offers and last and abs(position) >= part:
                    edge = Decimal("0.002") * part / 4 * (1 if position > 0 else -1)
                    price = (last.settlement * (1 - edge)).quantize(_TICK)
                    yield MakeDmpOffer(**target, quantity=abs(position) // part, price=price)
                elif offers and offers[-1].status is OfferStatus.ALLOTTED:
                    yield ConfirmDmpOffer(**target, quantity=offers[-1].allotted)
