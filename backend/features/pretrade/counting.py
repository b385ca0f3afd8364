"""Starts the counts of limits that have just been set, from the orders and positions of that moment."""

from collections import defaultdict
from collections.abc import Sequence

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.pretrade import positions, store
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.violations import send_block_messages
from domain.pretrade import events
from domain.pretrade.limits import BookLimit, order_scopes_over
from domain.pretrade.order_limits import Limit, OrderLimit
from domain.pretrade.orders import IN_THE_BOOK, Terms, quantities_by_terms


def start_counting(tx: Transaction, changes: Sequence[tuple[Limit, Limit | None]]) -> None:
    """Takes each limit with the one that it replaces. Neither is changed, so a write can be tried again."""
    pairs = [(new, old) for new, old in changes if store.has_counts(new)]
    limits = [store.with_counts(new, store.NOTHING_COUNTED[new.limit_type]) for new, _ in pairs]
    stored = Journal.of(tx).counts([store.key_of(limit) for limit in limits])
    olds = [
        store.with_counts(old, counts) if old and counts else None
        for (_, old), counts in zip(pairs, stored, strict=True)
    ]
    for limit, old in zip(limits, olds, strict=True):
        if isinstance(limit, BookLimit) and isinstance(old, BookLimit):
            limit.blocks = old.blocks
    recount(tx, [limit for limit in limits if isinstance(limit, BookLimit | OrderLimit)])
    store.save_counts(tx, limits)
    was_blocked = [bool(old and old.blocked) for old in olds]
    store.mark_blocks(
        tx, [limit for limit, was in zip(limits, was_blocked, strict=True) if was or limit.blocked]
    )
    for limit, was in zip(limits, was_blocked, strict=True):
        _report(tx, limit, was_blocked=was)


def recount(session: Session, limits: Sequence[BookLimit | OrderLimit]) -> None:
    orders = Journal.of(session).orders_of({limit.scope.member for limit in limits})
    working: dict[tuple[str, ...], dict[Terms, int]] = defaultdict(dict)
    for terms, quantities in quantities_by_terms(orders).items():
        lots = sum(quantities)
        for scope in order_scopes_over(*terms.scope_fields) if terms.kind in IN_THE_BOOK else ():
            working[scope][terms] = lots
    scopes = [limit.scope for limit in limits if isinstance(limit, OrderLimit)]
    nets = positions.net_by_scope(positions.rows_under(session, scopes))
    for limit in limits:
        if isinstance(limit, BookLimit):
            limit.recount(working[limit.scope])
        else:
            limit.recount(working[limit.scope], nets[limit.scope])


def _report(tx: Transaction, limit: Limit, *, was_blocked: bool) -> None:
    if was_blocked and not limit.blocked:
        tx.emit(events.lifted(limit, "the limit was set anew"))
    elif was_blocked:
        tx.warn(f"{limit.scope} stays blocked.")
    elif isinstance(limit, BookLimit) and limit.blocked:
        excess = limit.blocking()[0]
        tx.warn(f"This blocks {limit.scope} at once: {excess}.")
        tx.emit(events.lowered_into_block(limit, excess))
        send_block_messages(tx, limit.scope)
    elif isinstance(limit, OrderLimit):
        for (side, orders), lots, most in zip(
            (("long", "buys"), ("short", "sells")), limit.exposures(), limit.maxima, strict=True
        ):
            if most is not None and lots > most:
                tx.warn(
                    f"{limit.scope} is already {side} {lots:,} with its working {orders}: more are refused."
                )
