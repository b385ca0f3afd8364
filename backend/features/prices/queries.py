"""The latest prices, each with its age and whether it is stale."""

from collections.abc import Collection, Container, Iterable, Iterator
from decimal import Decimal

from sqlalchemy import select, true

from backend.core.session import Session
from backend.db import bulk_sql
from backend.db.prepared import Prepared
from backend.db.schema import from_microseconds, to_microseconds
from backend.features.prices.tables import groups, prices
from domain.base import HOUSE
from domain.prices.feed import Group, Price
from domain.prices.models import PriceView

LISTED_BY_THE_SERVER = 10_000
"""A longer list is built in a worker process, where it slows no stop."""

_GROUPS = Prepared(select(groups))


def clock_ms(session: Session) -> int:
    """The real clock. `session.now` stands still after a step back, and nothing would age."""
    return to_microseconds(session.resources.clock()) // 1000


def instrument(product: str, contract: str) -> str:
    return f"{product}\x1f{contract}"


def groups_by_source_and_name(session: Session) -> dict[tuple[str, str], Group]:
    return {(source, name): Group(*state) for source, name, *state in _GROUPS.run(session.connection)}


def latest(session: Session, instruments: Collection[str]) -> list[Price]:
    """From every source."""
    rows = bulk_sql.select_among(session.connection, prices, "instrument", instruments)
    return [Price._make(row[1:]) for row in rows]


def judged(session: Session, found: Collection[Price]) -> Iterator[tuple[Price, int, str]]:
    """Each price with its age in milliseconds, and why it is stale if it is."""
    now_ms, stale_ms = clock_ms(session), session.settings.price_stale_seconds * 1000
    known = groups_by_source_and_name(session) if any(each.feed_group for each in found) else {}
    for each in found:
        group = known.get((each.source, each.feed_group))
        yield each, max(now_ms - each.at_ms, 0), each.why_stale(group, now_ms, stale_ms)


def price_views(
    session: Session, product: str | None, deactivated: Container[tuple[str, str]]
) -> list[PriceView]:
    """The house's prices, and those of the caller's clearing member."""
    rows = select(prices).where(prices.c.product == product if product else true())
    if not session.caller.is_house:
        party = session.member(session.caller.organisation)
        rows = rows.where(prices.c.source.in_([HOUSE, party.clearer or party.id]))
    if session.row(rows.offset(LISTED_BY_THE_SERVER).limit(1)):
        session.resources.continue_in_worker("reports")
    found = [Price._make(row[1:]) for row in session.rows(rows.order_by(*prices.primary_key))]
    return list(_views(judged(session, found), deactivated))


def _views(
    found: Iterable[tuple[Price, int, str]], deactivated: Container[tuple[str, str]]
) -> Iterator[PriceView]:
    for price, age_ms, stale in found:
        yield PriceView(
            product=price.product,
            contract=price.contract or None,
            price=Decimal(price.price),
            at=from_microseconds(price.at_ms * 1000),
            age_seconds=age_ms // 1000,
            stale=stale or None,
            group=price.feed_group or None,
            source=price.source,
            deactivated=any((price.product, each) in deactivated for each in ("", price.contract)),
        )
