"""Proves that deleted orders are gone at the venue: counts confirmations, and alerts if they are late."""

import asyncio
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import ColumnElement, insert, select, update

from backend.core.backend import Backend
from backend.core.hooks import at_end_of_day, periodic_job, service
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.queries import cancel_counts
from backend.features.arp.tables import cancels
from backend.features.pretrade.journal import Journal
from domain.cancels import CancelCounts, Deleted, Deletions, MemberOrders
from domain.events import EventDraft, Severity
from domain.pretrade.notices import Confirmed
from domain.pretrade.orders import Cause, Terms

ALERT_AFTER = timedelta(seconds=5)
CHECK_SECONDS = 0.5

_WAITING = cancels.c.is_current & (cancels.c.outstanding > 0)


def await_confirmations(
    tx: Transaction, seq: int, member: str, cause: Cause, orders: Mapping[Terms, int]
) -> None:
    """Begins the count for the deletion that event `seq` records. `orders` are numbers of orders."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for terms, count in orders.items():
        kind = "outstanding" if terms.gateway else "observed" if terms.observed else "deleted"
        tallies[terms.gateway].update(dict.fromkeys({"deleted", kind}, count))
    settled = cancels.c.member == member, cancels.c.is_current, cancels.c.outstanding == 0
    changed = tx.connection.execute(update(cancels).where(*settled).values(is_current=False)).rowcount
    if any(len(tally) > 1 for tally in tallies.values()):
        about = {"deletion": seq, "member": member, "cause": cause, "at": tx.now, "day": tx.head.business_day}
        start = about | {"is_current": True, "alerted": False} | CancelCounts().model_dump()
        tx.execute(insert(cancels), [start | {"gateway": name} | tally for name, tally in tallies.items()])
        changed = True
    if changed:
        _show(tx, [member])


def confirm(tx: Transaction, confirmed: Collection[Confirmed]) -> None:
    for each, count in Counter(confirmed).items():
        this = (cancels.c.deletion == each.deletion) & (cancels.c.gateway == each.gateway) & _WAITING
        more = {"confirmed": cancels.c.confirmed + count, "outstanding": cancels.c.outstanding - count}
        tx.execute(update(cancels).where(this).values(more))
        counts = counts_of_deletion(tx, each.deletion)
        if not counts.outstanding and not counts.lapsed:
            _emit(tx, "cancels_confirmed", each.member, each.deletion, "Every cancel is confirmed")
    _show(tx, {each.member for each in confirmed})


def counts_of_deletion(session: Session, seq: int) -> CancelCounts:
    return next(iter(cancel_counts(session, cancels.c.deletion == seq).values()), CancelCounts())


def deletions(session: Session, gateway: str, after: int, log_id: str | None) -> Deletions:
    """The gateway's outstanding orders that were deleted after the event `after`."""
    present = session.head.log_id
    restored = after > session.head.seq or log_id not in (None, present)
    own = cancels.c.gateway == gateway, cancels.c.deletion > (0 if restored else after)
    rows = session.rows(select(cancels).where(_WAITING, *own, session.in_view(cancels.c.member)))
    ids: dict[int, list[str]] = defaultdict(list)
    for order in Journal.of(session).ended({row.member for row in rows}) if rows else ():
        if order.ended and order.terms.gateway == gateway:
            ids[order.ended.unconfirmed].append(order.id)
    items = [
        Deleted(member=row.member, cause=row.cause, order_ids=sorted(ids[row.deletion]))
        for row in sorted(rows, key=lambda row: row.deletion)
        if row.deletion in ids
    ]
    working = list(_working(session, gateway)) if restored else None
    return Deletions(items=items, next=session.head.seq, log_id=present, working=working)


@periodic_job
def alert_overdue_cancels(backend: Backend) -> None:
    with backend.reading() as session:
        overdue = _WAITING & ~cancels.c.alerted & (cancels.c.at <= session.now - ALERT_AFTER)
        if session.row(select(cancels).where(overdue)) is None:
            return
    with backend.writing(urgent=False) as tx:
        found = _deletions_where(tx, overdue)
        tx.execute(update(cancels).where(overdue).values(alerted=True))
        for seq, member in found:
            text = f"Cancels are not confirmed after {ALERT_AFTER.seconds} s"
            _emit(tx, "cancels_outstanding", member, seq, text, Severity.CRITICAL)


@service
async def keep_alerting(backend: Backend) -> None:
    """The periodic jobs alone could be five seconds late."""
    while True:
        await asyncio.sleep(CHECK_SECONDS)
        await run_in_threadpool(alert_overdue_cancels, backend)


@at_end_of_day
def give_up_waiting(tx: Transaction, day: date) -> None:
    """A gateway that has lost its store never confirms, so the wait ends with the next business day."""
    old = _WAITING & (cancels.c.day < day)
    if found := _deletions_where(tx, old):
        tx.execute(update(cancels).where(old).values(lapsed=cancels.c.outstanding, outstanding=0))
        for seq, member in found:
            _emit(tx, "cancels_lapsed", member, seq, "Cancels are no longer awaited", Severity.WARNING)
        _show(tx, {member for _, member in found})


def _working(session: Session, gateway: str) -> Iterable[MemberOrders]:
    for member in session.members():
        own = Journal.of(session).orders_of([member])
        if ids := sorted(order.id for order in own if order.terms.gateway == gateway):
            yield MemberOrders(member=member, order_ids=ids)


def _deletions_where(tx: Transaction, condition: ColumnElement[bool]) -> list[tuple[int, str]]:
    return sorted({(row.deletion, row.member) for row in tx.rows(select(cancels).where(condition))})


def _emit(
    tx: Transaction, type: str, member: str, seq: int, text: str, severity: Severity = Severity.INFO
) -> None:
    counts, alert = counts_of_deletion(tx, seq), severity != Severity.INFO
    cause = tx.scalar(select(cancels.c.cause).where(cancels.c.deletion == seq))
    detail = {"deletion": seq, "cause": cause, **counts.model_dump()}
    tx.emit(
        EventDraft(
            type=type, text=f"{text}: {counts}", severity=severity, alert=alert, member=member, detail=detail
        )
    )


def _show(tx: Transaction, changed: Collection[str]) -> None:
    """A console reads a member again when its tick moves."""
    if changed:
        tx.execute(update(members).where(members.c.id.in_(changed)).values(tick=tx.tick))
