"""Takes a feed's batch of prices."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace

from sqlalchemy import delete, select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.schema import to_microseconds
from backend.features.prices.queries import clock_ms, groups_by_source_and_name, instrument, latest
from backend.features.prices.tables import groups, marks, outages, prices
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.calendar import add_business_days, frankfurt_time
from domain.errors import Forbidden, Invalid
from domain.events import EventDraft, Severity
from domain.prices.feed import Group, Price, end_of_interval
from domain.prices.models import PriceBatch, PricesTaken, PriceUpdate
from domain.rights import Kind

MAX_AHEAD_MS = 60_000
KEPT_BUSINESS_DAYS = 5
SLICE = 1_000

_IF_NOT_OLDER = (
    "price = excluded.price, at_ms = excluded.at_ms, feed_group = excluded.feed_group, epoch = excluded.epoch"
    " WHERE excluded.at_ms >= price_marks.at_ms"
)


def take_prices(tx: Transaction, batch: PriceBatch, pause: Callable[[], None] = lambda: None) -> PricesTaken:
    """All or nothing. `pause` is called between slices, and may raise to give way to a stop."""
    if tx.caller.kind == Kind.NCM:
        raise Forbidden("not_a_clearer", "Only a feed of the house or of a clearing member may post prices.")
    source, now_ms = HOUSE if tx.caller.is_house else tx.caller.organisation, clock_ms(tx)
    _check(tx, batch.items, now_ms)
    group = _advance(tx, source, batch, now_ms) if batch.group else Group(None, now_ms)
    if group is None:
        return PricesTaken(taken=0, ignored=len(batch.items), repeat=True)
    taken = 0
    for start in range(0, len(batch.items), SLICE):
        taken += _store(tx, batch.items[start : start + SLICE], source, batch.group or "", group)
        pause()
    return PricesTaken(taken=taken, ignored=len(batch.items) - taken, stale=bool(group.broken_by))


def _check(tx: Transaction, items: Sequence[PriceUpdate], now_ms: int) -> None:
    products = current_book(tx).products
    for number, item in enumerate(items):
        if item.product not in products:
            field = f"items.{number}.product"
            raise Invalid("unknown_product", f"{field}: there is no product {item.product}.", field=field)
        # It would shut out every real price until then.
        if item.at and item.at.timestamp() * 1000 > now_ms + MAX_AHEAD_MS:
            field = f"items.{number}.at"
            raise Invalid("in_the_future", f"{field} is more than a minute ahead of the server.", field=field)


def _advance(tx: Transaction, source: str, batch: PriceBatch, now_ms: int) -> Group | None:
    """The batch's group with the batch noted, or None if it is a repeat."""
    name = batch.group or ""
    group = groups_by_source_and_name(tx).get((source, name)) or Group(None, now_ms)
    was_broken, stale_ms = group.broken_by, tx.settings.price_stale_seconds * 1000
    before = replace(group)
    if not group.receive(batch.seq, snapshot=batch.snapshot, now_ms=now_ms, stale_ms=stale_ms):
        return None
    tx.upsert(groups, [{"source": source, "name": name} | asdict(group)])
    if not was_broken and (group.broken_by or group.epoch != before.epoch):
        cause = group.broken_by or before.why_stale(now_ms, stale_ms) or "a gap"
        outage = {"epoch": before.epoch, "since_ms": min(now_ms, before.heard_ms + stale_ms), "cause": cause}
        tx.upsert(outages, [{"source": source, "name": name} | outage])
    if bool(group.broken_by) != bool(was_broken):
        state = f"stale until a snapshot, after {group.broken_by}" if group.broken_by else "fresh again"
        event = EventDraft(
            type="prices_stale" if group.broken_by else "prices_recovered",
            text=f"Prices of group {name} are {state}",
            severity=Severity.WARNING if group.broken_by else Severity.INFO,
            alert=bool(group.broken_by),
            detail={"group": name, "seq": batch.seq},
            audience=(source,),
        )
        tx.emit(event)
    return group


def _store(tx: Transaction, items: Sequence[PriceUpdate], source: str, name: str, group: Group) -> int:
    """Returns how many items were not older than the price that was known."""
    keys, now_ms, taken = [instrument(item.product, item.contract or "") for item in items], group.heard_ms, 0
    known = {instrument(*each[:2]): each for each in latest(tx, set(keys)) if each.source == source}
    marked: dict[tuple[int, str], Price] = {}
    for key, item in zip(keys, items, strict=True):
        at_ms, old = to_microseconds(item.at) // 1000 if item.at else now_ms, known.get(key)
        new = Price(item.product, item.contract or "", source, f"{item.price:f}", at_ms, name, group.epoch)
        if old and item.at and at_ms < old.at_ms <= now_ms + MAX_AHEAD_MS:
            # A snapshot vouches for the instrument even if its price is the older one.
            known[key] = old._replace(epoch=group.epoch) if old.feed_group == name else old
        else:
            known[key], taken = new, taken + 1
        mark = end_of_interval(at_ms), key
        if not group.broken_by and at_ms >= marked.get(mark, new).at_ms:
            marked[mark] = new
    bulk_sql.upsert(tx.connection, prices, [(key, *price) for key, price in known.items()])
    rows = [(mark_ms, *price) for (mark_ms, _), price in marked.items()]
    bulk_sql.upsert(tx.connection, marks, rows, _IF_NOT_OLDER)
    return taken


@periodic_job
def forget_old_marks(backend: Backend) -> None:
    with backend.reading() as session:
        oldest = frankfurt_time(add_business_days(session.head.business_day, -KEPT_BUSINESS_DAYS))
        oldest_ms = to_microseconds(oldest) // 1000
        too_old = marks.c.mark_ms < oldest_ms
        if session.row(select(marks).where(too_old).limit(1)) is None:
            return
    with backend.writing(urgent=False) as tx:
        tx.execute(bulk_sql.delete_some(marks, too_old, 5 * SLICE))
        tx.execute(delete(outages).where(outages.c.since_ms < oldest_ms))
