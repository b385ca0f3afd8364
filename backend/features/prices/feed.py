"""Takes a feed's batch of prices."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace

from sqlalchemy import delete, select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.transaction import Preempted, Transaction, Writing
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
SLICE = 500

_IF_NOT_OLDER = (
    "price = excluded.price, at_ms = excluded.at_ms, feed_group = excluded.feed_group, epoch = excluded.epoch"
    " WHERE excluded.at_ms >= price_marks.at_ms"
)


def take_batch(writing: Writing, batch: PriceBatch) -> PricesTaken:
    """One write, unless a stop arrives meanwhile. Then each slice is a write of its own."""
    with suppress(Preempted), writing() as tx:
        return take_prices(tx, batch, pause=tx.yield_to_urgent)
    taken = 0
    for start in range(0, len(batch.items), SLICE):
        with writing() as tx:
            last = take_prices(tx, batch, range(start, start + SLICE))
        taken += last.taken
    return last.model_copy(update={"taken": taken, "ignored": len(batch.items) - taken})


def take_prices(
    tx: Transaction, batch: PriceBatch, part: range | None = None, pause: Callable[[], None] = lambda: None
) -> PricesTaken:
    """Stores the items, or a part of them. `pause` is called between slices, and may raise `Preempted`.

    The first part checks every item, so a refused batch changes nothing. Only the last part notes the
    batch's number, so a batch that was cut short can be sent again.
    """
    if tx.caller.kind == Kind.NCM:
        raise Forbidden("not_a_clearer", "Only a feed of the house or of a clearing member may post prices.")
    source, now_ms = HOUSE if tx.caller.is_house else tx.caller.organisation, clock_ms(tx)
    items, name, part = batch.items, batch.group or "", part or range(len(batch.items))
    if not part.start:
        _check(tx, items, now_ms)
    before = groups_by_source_and_name(tx).get((source, name)) or Group(None, now_ms)
    group, stale_ms = replace(before), tx.settings.price_stale_seconds * 1000
    if not group.receive(batch.seq, snapshot=batch.snapshot, now_ms=now_ms, stale_ms=stale_ms):
        return PricesTaken(taken=0, ignored=len(items), repeat=True)
    if name and part.stop >= len(items):
        _save_group(tx, source, batch, before, group)
    taken = 0
    for start in part[::SLICE]:
        if start > part.start:
            pause()
        taken += _store(tx, items[start : start + SLICE], source, name, group)
    return PricesTaken(taken=taken, ignored=len(items) - taken, stale=bool(group.broken_by))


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


def _save_group(tx: Transaction, source: str, batch: PriceBatch, before: Group, group: Group) -> None:
    """Also records an outage that the batch reveals, and reports its start and its end."""
    name, now_ms = batch.group, group.heard_ms
    was_broken, stale_ms = before.broken_by, tx.settings.price_stale_seconds * 1000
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


def _store(tx: Transaction, items: Sequence[PriceUpdate], source: str, name: str, group: Group) -> int:
    """Returns how many items were not older than the price that was known."""
    keys, now_ms, taken = [instrument(item.product, item.contract or "") for item in items], group.heard_ms, 0
    # An item without a time is of now, and replaces whatever is known.
    timed = {key for key, item in zip(keys, items, strict=True) if item.at}
    known = {instrument(*each[:2]): each for each in latest(tx, timed) if each.source == source}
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
        tx.execute(bulk_sql.delete_some(marks, too_old, 10 * SLICE))
        tx.execute(delete(outages).where(outages.c.since_ms < oldest_ms))
