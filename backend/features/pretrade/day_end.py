"""Expires orders and resets interval limits when a business day ends.

A large book takes several short writes, so that a stop can come between them. No batch is decided until
the last of them is done.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import islice

from sqlalchemy import delete, select

from backend.core.backend import Backend
from backend.core.hooks import at_end_of_day, periodic_job
from backend.core.session import SYSTEM, Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.pretrade import store
from backend.features.pretrade.deletion import delete_listed
from backend.features.pretrade.directory import CONTRACTS
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes
from backend.features.pretrade.tables import contracts, interval_limits, unfinished_day
from domain.calendar import add_business_days
from domain.events import EVERYONE, EventDraft
from domain.pretrade import events
from domain.pretrade.clearing import oldest_transferable
from domain.pretrade.orders import Cause, Terms

UNFINISHED = "pretrade_unfinished_day"

# The work of one write, in orders. Each member costs about as much again as this many.
SLICE, PER_MEMBER, PER_DELETION = 3_000, 25, 150

Expiry = tuple[Callable[[Terms], bool], Cause, str, dict[str, str]]


@at_end_of_day
def end_trading_day(tx: Transaction, day: date) -> None:
    deactivated = tx.rows(select(contracts).order_by(*contracts.primary_key))
    earlier = tx.scalar(select(unfinished_day.c.contracts)) or []
    closed = sorted({*map(tuple, earlier), *((row.product, row.contract) for row in deactivated)})
    tx.upsert(unfinished_day, [{"id": 1, "day": day, "contracts": closed, "next_member": ""}])
    continue_day_end(tx)
    for row in deactivated:
        if row.trades_from:
            _resume(tx, row.product, row.contract)


def is_unfinished(session: Session) -> bool:
    return session.cached(UNFINISHED, _has_row)


def continue_day_end(tx: Transaction) -> None:
    row, room = tx.row(select(unfinished_day)), SLICE
    if row is None:
        return
    tx.caller = SYSTEM
    tx.touch(UNFINISHED)
    expiries = list(_expiries(row.day, row.contracts))
    to_do = select(members.c.id).where(members.c.id >= row.next_member).order_by(members.c.id)
    for member in tx.connection.scalars(to_do).all():
        work = _expire(tx, member, expiries) if room > 0 else None
        if work is None:
            tx.upsert(unfinished_day, [row._asdict() | {"next_member": member}])
            return
        room -= work + PER_MEMBER + _reset_intervals(tx, member)
    tx.execute(delete(unfinished_day))


@periodic_job
def finish_day_end(backend: Backend) -> None:
    while True:
        with backend.reading() as session:
            if not is_unfinished(session):
                return
        with backend.writing(urgent=False) as tx:
            continue_day_end(tx)


def _has_row(session: Session) -> bool:
    return session.row(select(unfinished_day)) is not None


def _expiries(day: date, deactivated: Sequence[Sequence[str]]) -> Iterator[Expiry]:
    for product, contract in deactivated:

        def is_in_it(terms: Terms, product: str = product, contract: str = contract) -> bool:
            return terms.is_in(product, contract) and terms.kind != "give_up"

        label = f"{product} {contract}".strip()
        yield is_in_it, "contract_deactivated", f"{label} is deactivated", {"product": product}
    oldest = oldest_transferable(add_business_days(day, 1)).isoformat()

    def expires(terms: Terms) -> bool:
        return terms.good_for_day or (terms.kind == "give_up" and terms.trade_date < oldest)

    yield expires, "end_of_day", f"business day {day} has ended", {}


def _expire(tx: Transaction, member: str, expiries: Sequence[Expiry]) -> int | None:
    """Returns the work done, or None if the member may have more to delete."""
    work = 0
    for which, cause, why, facts in expiries:
        due = list(islice((each for each in Journal.of(tx).orders_of([member]) if which(each.terms)), SLICE))
        delete_listed(tx, member, due, cause, why, **facts)
        if len(due) == SLICE:
            return None
        work += len(due) + PER_DELETION if due else 0
    return work


def _reset_intervals(tx: Transaction, member: str) -> int:
    limits = store.limits_where(tx, "interval", interval_limits.c.member == member)
    blocked = [limit for limit in limits if limit.blocked]
    Journal.append(
        tx, Changes(counts={store.key_of(each): None for each in limits if any(each.stored_counts())})
    )
    for limit in blocked:
        store.set_counts(limit, store.NOTHING_COUNTED["interval"])
        tx.emit(events.lifted(limit, "end of day"))
    store.mark_blocks(tx, blocked)
    return len(limits)


def _resume(tx: Transaction, product: str, contract: str) -> None:
    tx.execute(delete(contracts).where(contracts.c.product == product, contracts.c.contract == contract))
    tx.touch(CONTRACTS)
    text, detail = (
        f"{product} {contract}".strip() + " trades again",
        {"product": product, "contract": contract or None},
    )
    tx.emit(EventDraft(type="contract_resumed", text=text, detail=detail, audience=(EVERYONE,)))
