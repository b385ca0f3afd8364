"""Deletes working orders when a halt, a breach or the end of the day calls for it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from operator import itemgetter

from sqlalchemy import ColumnElement, and_, delete, func, or_, select, update

from backend.pretrade import store
from backend.pretrade.announce import BACK_IN_RANGE
from backend.pretrade.loading import CONTRACTS
from backend.pretrade.tables import book_limits, contracts, interval_limits, orders
from backend.registry import at_end_of_day, reacts_to
from backend.session import Session
from backend.transaction import Transaction
from domain.calendar import add_business_days
from domain.events import EVERYONE, Event, EventDraft
from domain.pretrade import events
from domain.pretrade.clearing import oldest_transferable
from domain.pretrade.limits import BookLimit, scopes_over
from domain.pretrade.orders import DELETED_ON_HALT, IN_THE_BOOK


def delete_orders(
    tx: Transaction, which: ColumnElement[bool], cause: events.Cause, why: str, **facts: str
) -> None:
    """Emits one event for each member that loses orders, with their IDs for its gateway to cancel."""
    gone = sorted(
        tx.rows(delete(orders).where(which).returning(orders.c.member, orders.c.id, orders.c.quantity))
    )
    members = []
    for member, rows in groupby(gone, itemgetter(0)):
        _, ids, quantities = zip(*rows, strict=True)
        tx.emit(events.orders_deleted(member, cause, why, ids, sum(quantities), **facts))
        members.append(member)
    if not members:
        return
    tx.touch(store.LEDGER)
    counting = and_(book_limits.c.member.in_(members), book_limits.c.working_volume > 0)
    books = store.books_where(tx, counting)
    blocked = [book for book in books if book.blocked]
    recount(tx, books)
    store.save_counts(tx, books)
    for book in blocked:
        if not book.blocked:
            tx.emit(events.lifted(book, BACK_IN_RANGE))


def recount(session: Session, books: Sequence[BookLimit]) -> None:
    """Count these limits afresh from the working orders."""
    if not books:
        return
    alike = orders.c["member", "trader", "subgroup", "product", "account", "side", "put_call"]
    totals = select(*alike, func.sum(orders.c.quantity)).group_by(*alike)
    covered = and_(
        orders.c.member.in_({book.scope.member for book in books}),
        orders.c.product.in_({book.scope.product for book in books}),
        orders.c.kind.in_(IN_THE_BOOK),
    )
    working: dict[tuple[str, ...], list[tuple[str, str, int]]] = defaultdict(list)
    for *party, side, put_call, quantity in session.rows(totals.where(covered)):
        for scope in scopes_over(*party):
            working[scope].append((side, put_call, int(quantity)))
    for book in books:
        book.recount(working.get(book.scope, ()))


@reacts_to("member_halted")
def delete_on_halt(tx: Transaction, event: Event) -> None:
    which = and_(orders.c.member == event.member, orders.c.kind.in_(DELETED_ON_HALT))
    delete_orders(tx, which, "halt", f"{event.member} is halted")


@reacts_to("limit_breached")
def delete_on_flagged_breach(tx: Transaction, event: Event) -> None:
    # A halt in the same transaction deletes more, and is the cause to record.
    if event.detail["delete_orders"] and tx.member(event.member or "").status != "HALT":
        which = and_(orders.c.member == event.member, orders.c.kind.in_(IN_THE_BOOK))
        limit = f"{event.detail['risk_type']} level {event.detail['level']}"
        delete_orders(tx, which, "limit_breach", f"{limit} was breached")


@at_end_of_day
def end_trading_day(tx: Transaction, day: date) -> None:
    following = add_business_days(day, 1)
    for row in tx.rows(select(contracts).order_by(*contracts.primary_key)):
        _end_day_of_contract(tx, row.product, row.contract, row.trades_from)
    too_old = and_(
        orders.c.kind == "give_up", orders.c.trade_date < oldest_transferable(following).isoformat()
    )
    delete_orders(tx, or_(orders.c.good_for_day, too_old), "end_of_day", f"business day {day} has ended")

    for row in tx.rows(select(interval_limits).where(interval_limits.c.blocked)):
        tx.emit(events.lifted(store.interval_of(row), "end of day"))
    fresh = {"window_ends_ms": 0, "transactions": 0, "lots": 0, "violations": 0, "blocked": False}
    tx.execute(update(interval_limits).values(fresh))
    tx.touch(store.LEDGER)


def _end_day_of_contract(tx: Transaction, product: str, contract: str, trades_from: date | None) -> None:
    label = f"{product} {contract}".strip()
    which = and_(orders.c.product == product, orders.c.kind != "give_up")
    if contract:
        which &= orders.c.contract == contract
    delete_orders(tx, which, "contract_deactivated", f"{label} is deactivated", product=product)
    if trades_from:
        tx.execute(delete(contracts).where(contracts.c.product == product, contracts.c.contract == contract))
        tx.touch(CONTRACTS)
        detail = {"product": product, "contract": contract or None}
        tx.emit(
            EventDraft(
                type="contract_resumed", text=f"{label} trades again", detail=detail, audience=(EVERYONE,)
            )
        )
