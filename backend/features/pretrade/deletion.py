"""Deletes working orders when a halt, a breach or the end of the day calls for it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import groupby

from sqlalchemy import delete, select, true, update

from backend.core.hooks import at_end_of_day, reacts_to
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.pretrade import store
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes
from backend.features.pretrade.tables import contracts, interval_limits
from backend.features.pretrade.violations import BACK_IN_RANGE
from backend.features.pretrade.working_set import CONTRACTS
from domain.calendar import add_business_days
from domain.events import EVERYONE, Event, EventDraft
from domain.pretrade import events
from domain.pretrade.clearing import oldest_transferable
from domain.pretrade.limits import BookLimit, scopes_over
from domain.pretrade.orders import DELETED_ON_HALT, IN_THE_BOOK, ScopeFields, Terms


def delete_orders(
    tx: Transaction,
    member: str | None,
    which: Callable[[Terms], bool],
    cause: events.Cause,
    why: str,
    **facts: str,
) -> None:
    """Deletes orders of one member, or of all with None. Each member gets an event with the deleted IDs."""
    owners = [member] if member else tx.connection.scalars(select(members.c.id).order_by(members.c.id)).all()
    gone = [order for order in Journal.of(tx).orders_of(owners) if which(order.terms)]
    for owner, its_own in groupby(gone, lambda order: order.terms.member):
        lots = {order.id: order.quantity for order in its_own}
        tx.emit(events.orders_deleted(owner, cause, why, sorted(lots), sum(lots.values()), **facts))
    Journal.append(tx, Changes(gone=[(order.terms.member, order.id) for order in gone]))
    _count_again(tx, {order.terms.scope_fields for order in gone})


def _count_again(tx: Transaction, all_fields: Iterable[ScopeFields]) -> None:
    scopes = {scope for scope_fields in all_fields for scope in scopes_over(*scope_fields)}
    books = [limit for limit, _ in store.limits_at(tx, "book", scopes) if isinstance(limit, BookLimit)]
    blocked = sorted((book for book in books if book.blocked), key=lambda book: book.scope)
    recount(tx, books)
    Journal.append(tx, Changes(counts={store.key_of(book): store.counts_of(book) for book in books}))
    store.mark_blocks(tx, blocked)
    for book in blocked:
        if not book.blocked:
            tx.emit(events.lifted(book, BACK_IN_RANGE))


def recount(session: Session, books: Sequence[BookLimit]) -> None:
    """Count these limits afresh from the working orders."""
    totals: Counter[Terms] = Counter()
    for order in Journal.of(session).orders_of({book.scope.member for book in books}):
        totals[order.terms] += order.quantity
    working: dict[tuple[str, ...], list[tuple[str, str, int]]] = defaultdict(list)
    for terms, quantity in totals.items():
        for scope in scopes_over(*terms.scope_fields) if terms.kind in IN_THE_BOOK else ():
            working[scope].append((terms.side, terms.put_call, quantity))
    for book in books:
        book.recount(working.get(book.scope, ()))


@reacts_to("member_halted")
def delete_on_halt(tx: Transaction, event: Event) -> None:
    member = tx.member(event.member or "").id
    delete_orders(tx, member, lambda terms: terms.kind in DELETED_ON_HALT, "halt", f"{member} is halted")


@reacts_to("limit_breached")
def delete_on_flagged_breach(tx: Transaction, event: Event) -> None:
    # A halt in the same transaction deletes more, and is the cause to record.
    if event.detail["delete_orders"] and (party := tx.member(event.member or "")).status != "HALT":
        why = f"{event.detail['risk_type']} level {event.detail['level']} was breached"
        delete_orders(tx, party.id, lambda terms: terms.kind in IN_THE_BOOK, "limit_breach", why)


@at_end_of_day
def end_trading_day(tx: Transaction, day: date) -> None:
    for row in tx.rows(select(contracts).order_by(*contracts.primary_key)):
        _end_day_of_contract(tx, row.product, row.contract, row.trades_from)
    oldest = oldest_transferable(add_business_days(day, 1)).isoformat()

    def expires(terms: Terms) -> bool:
        return terms.good_for_day or (terms.kind == "give_up" and terms.trade_date < oldest)

    delete_orders(tx, None, expires, "end_of_day", f"business day {day} has ended")

    intervals = store.limits_where(tx, "interval", true())
    for limit in intervals:
        if limit.blocked:
            tx.emit(events.lifted(limit, "end of day"))
    Journal.append(tx, Changes(counts=dict.fromkeys(map(store.key_of, intervals))))
    tx.execute(update(interval_limits).where(interval_limits.c.blocked).values(blocked=False))


def _end_day_of_contract(tx: Transaction, product: str, contract: str, trades_from: date | None) -> None:
    label = f"{product} {contract}".strip()

    def is_in_it(terms: Terms) -> bool:
        return terms.product == product and contract in ("", terms.contract) and terms.kind != "give_up"

    delete_orders(tx, None, is_in_it, "contract_deactivated", f"{label} is deactivated", product=product)
    if trades_from:
        tx.execute(delete(contracts).where(contracts.c.product == product, contracts.c.contract == contract))
        tx.touch(CONTRACTS)
        detail = {"product": product, "contract": contract or None}
        tx.emit(
            EventDraft(
                type="contract_resumed", text=f"{label} trades again", detail=detail, audience=(EVERYONE,)
            )
        )
