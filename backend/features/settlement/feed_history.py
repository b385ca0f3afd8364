"""What the house's feed said earlier, from the five-minute marks.

A price that names no contract counts for the contract that has its product's name.
"""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal

from sqlalchemy import ColumnElement, and_, func, select

from backend.core.session import Session
from backend.db.schema import from_microseconds, to_microseconds
from backend.features.prices.queries import groups_by_source_and_name
from backend.features.prices.tables import marks, outages
from domain.base import HOUSE
from domain.settlement.prices import Key, Tick


def last_prices(
    session: Session, products: Collection[str], since: datetime, until: datetime
) -> dict[Key, Tick]:
    """Each contract's last price in that time, with why it was stale at `until`, which must be on a mark."""
    key = marks.c["product", "contract"]
    newest = select(*key, func.max(marks.c.mark_ms).label("mark_ms")).where(_within(products, since, until))
    last = newest.group_by(*key).subquery()
    found = select(marks).join(last, and_(*(marks.c[each.name] == each for each in last.c)))
    stale_ms, until_ms = session.settings.price_stale_seconds * 1000, _ms(until)
    silence = f"a silence of {stale_ms // 1000:,} s"
    ends = {
        (name, group.epoch): (group.heard_ms + stale_ms, silence)
        for (source, name), group in groups_by_source_and_name(session).items()
        if source == HOUSE
    }
    ends |= {
        (row.name, row.epoch): (row.since_ms, row.cause)
        for row in session.rows(select(outages).filter_by(source=HOUSE))
    }
    ticks = {}
    for row in session.rows(found.where(marks.c.source == HOUSE)):
        stale_from, cause = ends.get((row.feed_group, row.epoch), (row.at_ms + stale_ms, silence))
        at, stale = from_microseconds(row.at_ms * 1000), cause if stale_from <= until_ms else ""
        ticks[row.product, row.contract or row.product] = Tick(at, Decimal(row.price), stale)
    return ticks


def all_prices(
    session: Session, products: Collection[str], since: datetime, until: datetime
) -> dict[Key, list[Decimal]]:
    prices = defaultdict(list)
    for row in session.rows(select(marks).where(_within(products, since, until))):
        prices[row.product, row.contract or row.product].append(Decimal(row.price))
    return prices


def _within(products: Collection[str], since: datetime, until: datetime) -> ColumnElement[bool]:
    return and_(
        marks.c.mark_ms.between(_ms(since), _ms(until)),
        marks.c.at_ms >= _ms(since),
        marks.c.source == HOUSE,
        marks.c.product.in_(products),
    )


def _ms(moment: datetime) -> int:
    return to_microseconds(moment) // 1000
