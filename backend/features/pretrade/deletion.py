"""Deletes working orders when a halt or a breach calls for it."""

from collections.abc import Callable, Mapping, Sequence

from sqlalchemy import select

from backend.core.hooks import reacts_to
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.pretrade import store
from backend.features.pretrade.cancels import await_confirmations
from backend.features.pretrade.directory import SWEEPS
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes, Deletion
from backend.features.pretrade.tables import sweeps
from backend.features.pretrade.violations import BACK_IN_RANGE
from domain.events import Event
from domain.pretrade import events
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import order_scopes_over, scopes_over
from domain.pretrade.orders import (
    DELETED_ON_HALT,
    IN_THE_BOOK,
    Cause,
    Ending,
    Order,
    Terms,
    quantities_by_terms,
)


def delete_orders(
    tx: Transaction, member: str | None, which: Callable[[Terms], bool], cause: Cause, why: str, **facts: str
) -> None:
    """Deletes orders of one member, or of all with None. Each member gets an event with the deleted IDs."""
    owners = [member] if member else tx.connection.scalars(select(members.c.id).order_by(members.c.id)).all()
    for owner in owners:
        orders = [order for order in Journal.of(tx).orders_of([owner]) if which(order.terms)]
        delete_listed(tx, owner, orders, cause, why, **facts)
    if member and not tx.is_preview:
        # A cancelled order has left the book here, but the venue may still refuse the cancel.
        tx.upsert(
            sweeps, [{"member": member, "trader": facts.get("trader", ""), "tick": tx.tick, "cause": cause}]
        )
        tx.touch(SWEEPS)


def delete_orders_of_trader(tx: Transaction, member: str, trader: str) -> None:
    def is_its_own(terms: Terms) -> bool:
        return terms.trader == trader and terms.kind in DELETED_ON_HALT

    delete_orders(tx, member, is_its_own, "trader_stop", f"trader {trader} is stopped", trader=trader)


def delete_listed(
    tx: Transaction, member: str, orders: Sequence[Order], cause: Cause, why: str, **facts: str
) -> None:
    if not orders:
        return
    seq, ids, lots = log_deletion(tx, member, orders, cause, why, **facts)
    ending = Ending(cause, tx.head.business_day, tx.tick, unconfirmed=seq)
    Journal.append(tx, Changes(deleted=[Deletion(member, ending, ids)]))
    _take_off_the_limits(tx, lots)


def log_deletion(
    tx: Transaction, member: str, orders: Sequence[Order], cause: Cause, why: str, **facts: str
) -> tuple[int, list[str], dict[Terms, int]]:
    """Returns the `seq` of the event, the IDs that it names, and the lots by terms."""
    quantities = quantities_by_terms(orders)
    # In the order of entry, most gateways' IDs are nearly sorted already.
    ids = sorted([order.id for order in orders])
    lots = {terms: sum(own) for terms, own in quantities.items()}
    observed = sum(len(own) for terms, own in quantities.items() if terms.observed and not terms.gateway)
    seq = tx.emit(events.orders_deleted(member, cause, why, ids, sum(lots.values()), observed, **facts))
    if not tx.is_preview:
        # A day order from a drop copy expires at the venue too.
        awaited = {
            terms: len(own) for terms, own in quantities.items() if cause != "end_of_day" or terms.gateway
        }
        await_confirmations(tx, seq, member, cause, awaited)
    return seq, ids, lots


def _take_off_the_limits(tx: Transaction, lots: Mapping[Terms, int]) -> None:
    all_fields = {terms.scope_fields for terms in lots}
    books = store.limits_at(tx, "book", {scope for each in all_fields for scope in scopes_over(*each)})
    others = store.limits_at(
        tx, "order", {scope for each in all_fields for scope in order_scopes_over(*each)}
    )
    limits = [limit for limit, _ in (*books, *others) if store.has_counts(limit)]
    blocked = sorted((limit for limit in limits if limit.blocked), key=lambda limit: limit.scope)
    ledger = Ledger((), limits)
    for terms, quantity in lots.items() if limits else ():
        ledger.count_working(Order("", terms, quantity, 0), -quantity)
    store.save_counts(tx, limits)
    store.mark_blocks(tx, blocked)
    for limit in blocked:
        if not limit.blocked:
            tx.emit(events.lifted(limit, BACK_IN_RANGE))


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
