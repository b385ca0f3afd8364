"""Decides a gateway's batch and writes all that follows from it, in one transaction."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

from msgspec import json

from backend.core.idempotency import Fingerprint, once
from backend.core.session import Session
from backend.core.transaction import Preempted, Transaction
from backend.features.pretrade import archive, day_end, notices, positions
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.refusals import Refusal, record_refusals
from backend.features.pretrade.replica import Replica
from backend.features.pretrade.working_set import WorkingSet
from backend.features.prices.queries import clock_ms
from backend.features.tsl.history import TOPIC as TSL
from backend.features.tsl.journal import current_book
from backend.features.tsl.paged_book import load_ahead
from backend.http.authentication import RequestContext
from domain.pretrade.actions import Refused
from domain.pretrade.batch import Item, Unreadable
from domain.pretrade.directory import OwnSizeLimit, as_seen_by_clearer
from domain.pretrade.gate import Gate

KEEP_KEYS = timedelta(days=1)
YIELD_EVERY_ITEMS, MAX_RESTARTS = 100, 2
# A batch of up to UNSPLIT items is always one transaction. A larger one may go on in slices.
UNSPLIT, SLICE = 1_000, 100

# The delay of an accepted action, or the reason for a refusal. It is compact because retries store it.
Outcome = int | dict[str, Any]


def decide_once(
    context: RequestContext, items: Sequence[Item], key: str | None, body: bytes
) -> list[Outcome]:
    """Rolls back and starts again when a stop is waiting.

    After `MAX_RESTARTS`, the batch goes on in slices that do not give way, each under a key of its own. A
    retry finds the slices that are done, and decides only the rest.
    """
    _load_ahead(context, items)
    outcomes: list[Outcome] = []
    restarts, fingerprint = 0, Fingerprint.of(body)

    def decide_next(tx: Transaction) -> str:
        rest = items[len(outcomes) :]
        whole = restarts < MAX_RESTARTS
        return json.encode(
            decide(tx, rest, tx.yield_to_urgent)
            if whole
            else decide(tx, rest[: SLICE if len(items) > UNSPLIT else None])
        ).decode()

    while True:
        try:
            with context.writing(urgent=False) as tx:
                if day_end.is_unfinished(tx):
                    day_end.continue_day_end(tx)
                    continue
                own_key = f"{key}\x1f{len(outcomes)}" if key and outcomes else key
                answer = once(tx, own_key, fingerprint, lambda: decide_next(tx), KEEP_KEYS)
        except Preempted:
            restarts += 1
            continue
        outcomes += json.decode(answer)
        if len(outcomes) == len(items):
            return outcomes


def _load_ahead(context: RequestContext, items: Sequence[Item]) -> None:
    """After a restart or an import there is much to read, and none of it needs the write lock."""
    Replica.of(context.backend).load(context.backend)
    named = {
        (each.member, each.trader)
        for each in items
        if not isinstance(each, Unreadable) and each.member and each.trader
    }
    if len(items) > YIELD_EVERY_ITEMS or not named <= context.backend.memory.get(_load_ahead, set()):
        with context.reading() as session:
            # The set is new whenever the size limits change.
            loaded = context.backend.memory[_load_ahead] = session.cached(TSL, _nobody)
            unmet = named - loaded
            load_ahead(book := current_book(session), unmet)
            loaded.update(each for each in unmet if book.trader(*each))


def _nobody(session: Session) -> set[tuple[str, str]]:
    return set()


def decide(tx: Transaction, items: Sequence[Item], pause: Callable[[], None] = lambda: None) -> list[Outcome]:
    """`pause` is called often, and may raise `Preempted`."""
    working_set = WorkingSet.take(tx)
    try:
        gate = working_set.gate_for(tx, [item for item in items if not isinstance(item, Unreadable)], pause)
        outcomes, refusals = _submit_all(tx, gate, items, pause)
        _save(tx, working_set, pause if len(items) > UNSPLIT else lambda: None)
    except Preempted:
        working_set.undo()
        working_set.put_back(tx)
        raise
    record_refusals(tx, refusals)
    working_set.put_back(tx)
    return outcomes


def _submit_all(
    tx: Transaction, gate: Gate, items: Sequence[Item], pause: Callable[[], None]
) -> tuple[list[Outcome], list[Refusal]]:
    outcomes: list[Outcome] = []
    refusals, now_ms = [], clock_ms(tx)
    for number, item in enumerate(items, 1):
        if number % YIELD_EVERY_ITEMS == 0:
            pause()
        try:
            if isinstance(item, Unreadable):
                raise Refused("invalid", item.problem)
            outcomes.append(gate.submit(item, now_ms))
        except Refused as refused:
            # Its traceback would keep the whole batch alive until the cycle collector stops the server.
            refusal = _refusal(gate, item, refused.with_traceback(None))
            refusals.append(refusal)
            outcomes.append(_visible_refusal(tx, refusal).fields())
    return outcomes, refusals


def _save(tx: Transaction, working_set: WorkingSet, pause: Callable[[], None]) -> None:
    if working_set.ledger.notices:
        notices.act_on(tx, working_set.ledger.notices)
    changes = working_set.orders.changes()
    pause()
    changes.counts = working_set.changed_counts()
    Journal.append(tx, changes)
    pause()
    archive.save_executions(tx, working_set.orders.new_executions(), pause)
    positions.book_trades(tx, working_set.ledger.traded)
    pause()


def answers(items: Sequence[Item], outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    return [
        {"id": item.id, "accepted": True, "reason": None, "delay_ms": outcome}
        if isinstance(outcome, int)
        else {"id": item.id, "accepted": False, "delay_ms": 0, **outcome}
        for item, outcome in zip(items, outcomes, strict=True)
    ]


def _refusal(gate: Gate, item: Item, refused: Refused) -> Refusal:
    """The record of a refusal. Fields that a modify omits are taken from the working order."""
    if isinstance(item, Unreadable):
        return Refusal(item.member, None, None, None, item.id, refused)
    member, trader, product = item.member, item.trader, item.product
    if (
        item.action == "modify"
        and len(found := gate.ledger.orders.candidates(item, gate.directory.members)) == 1
    ):
        terms = found[0].terms
        member, trader, product = terms.member, trader or terms.trader, terms.product
    return Refusal(member, trader, product, item.action, item.id, refused)


def _visible_refusal(tx: Transaction, refusal: Refusal) -> Refused:
    """Hides a client's own TSL from its CM's feed."""
    refused = refusal.refused
    if isinstance(refused, OwnSizeLimit) and not tx.caller.sees(refusal.member or "", None):
        return as_seen_by_clearer(refusal.member or "", refused.actual)
    return refused
