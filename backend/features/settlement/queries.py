"""A day's settlement prices. They are worked out when asked for, so the house's own price always prevails."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from pydantic import TypeAdapter
from sqlalchemy import select

from backend.core.session import Session
from backend.features.default import packed
from backend.features.settlement.feed_history import last_prices
from backend.features.settlement.tables import closes, house_prices, listed
from domain.calendar import frankfurt_time
from domain.settlement.prices import Contract, Key, SettlementPrice, Tick, settle

TOPIC = "settlement"

Close = tuple[Contract, Tick | None]
CLOSES = TypeAdapter(list[Close], config={"defer_build": True})


def settlement_prices(session: Session, day: date) -> list[SettlementPrice]:
    found = closes_of(session, day)
    ticks = {contract.key: tick for contract, tick in found}
    return settle([contract for contract, _ in found], day, ticks, own_prices(session, day), session.now)


def closes_of(session: Session, day: date) -> list[Close]:
    if kept := session.row(select(closes).filter_by(day=day)):
        return CLOSES.validate_python(packed.unpack(kept))
    contracts = [Contract.model_validate(each) for each in packed.unpack(session.row(select(listed)))]
    contracts = [each for each in contracts if each.expiry is None or each.expiry >= day]
    by_time: dict[datetime, list[Contract]] = defaultdict(list)
    for each in contracts:
        if due := each.reference_time(day):
            by_time[due].append(each)
    ticks: dict[Key, Tick | None] = {}
    for due, group in by_time.items():
        last = last_prices(session, {each.product for each in group}, frankfurt_time(day), due)
        ticks |= {each.key: last.get(each.key) for each in group}
    return [(each, ticks.get(each.key)) for each in contracts]


def own_prices(session: Session, day: date) -> dict[Key, Decimal]:
    stored = packed.unpack(session.row(select(house_prices).filter_by(day=day)))
    return {(product, contract): Decimal(price) for product, contract, price in stored}


def is_large(session: Session) -> bool:
    return packed.total_size(session, select(listed)) > packed.LONG // 10
