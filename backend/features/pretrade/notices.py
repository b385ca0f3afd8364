"""Acts on what the gate has noticed in a batch."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from msgspec import structs
from sqlalchemy import delete

from backend.core.transaction import Transaction
from backend.features.pretrade import cancels, store
from backend.features.pretrade.deletion import log_deletion
from backend.features.pretrade.directory import OVERRIDES
from backend.features.pretrade.tables import overrides
from backend.features.pretrade.violations import announce
from domain.pretrade import events
from domain.pretrade.notices import (
    Confirmed,
    DeletedAtOnce,
    LateFill,
    Lifted,
    Notice,
    Observed,
    OverrideUsed,
    Violation,
)
from domain.pretrade.orders import NOT_YET_LOGGED

N = TypeVar("N", LateFill, Observed, DeletedAtOnce)


def act_on(tx: Transaction, notices: Sequence[Notice]) -> None:
    """Call this before the orders are saved, since a deleted one must be given its event's number."""
    blocks = [each for each in notices if isinstance(each, Violation | Lifted)]
    store.mark_blocks(tx, {each.limit for each in blocks})
    announce(tx, blocks)
    for use in (each for each in notices if isinstance(each, OverrideUsed)):
        tx.execute(delete(overrides).where(overrides.c.id == use.override))
        tx.touch(OVERRIDES)
        tx.emit(events.override_used(use))
    # One event for each member, because a batch may hold thousands of these.
    for member, seen in _by_member(notices, Observed):
        tx.emit(events.observed(member, seen))
    for member, fills in _by_member(notices, LateFill):
        tx.emit(events.filled_after_stop(member, fills))
    for member, deleted in _by_member(notices, DeletedAtOnce):
        _log_deleted(tx, member, deleted)
    confirmed = [each for each in notices if isinstance(each, Confirmed) and each.deletion != NOT_YET_LOGGED]
    cancels.confirm(tx, confirmed)


def _log_deleted(tx: Transaction, member: str, deleted: Sequence[DeletedAtOnce]) -> None:
    """Leaves out the orders that a later item of the batch has confirmed as cancelled."""
    for cause in sorted({each.cause for each in deleted}):
        own = {id(each.order): each.order for each in deleted if each.cause == cause}.values()
        if orders := [order for order in own if order.ended and order.ended.unconfirmed == NOT_YET_LOGGED]:
            why = f"still at the venue after {events.AFTER[cause]}"
            seq, *_ = log_deletion(tx, member, orders, cause, why)
            for order in orders:
                order.ended = order.ended and structs.replace(order.ended, unconfirmed=seq)


def _by_member(notices: Iterable[Notice], kind: type[N]) -> Iterable[tuple[str, list[N]]]:
    groups: dict[str, list[N]] = defaultdict(list)
    for each in notices:
        if isinstance(each, kind):
            groups[each.order.terms.member].append(each)
    return groups.items()
