"""Decides a gateway's batch and writes all that follows from it, in one transaction."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

from msgspec import json

from backend.core.idempotency import once
from backend.core.transaction import Transaction
from backend.features.pretrade import store
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.refusals import Refusal, record_refusals
from backend.features.pretrade.violations import announce
from backend.features.pretrade.working_set import WorkingSet
from backend.http.authentication import RequestContext
from domain.pretrade.actions import Action, Refused
from domain.pretrade.batch import Item, Unreadable
from domain.pretrade.directory import OwnSizeLimit, as_seen_by_clearer
from domain.pretrade.gate import Gate

KEEP_KEYS = timedelta(days=1)
YIELD_EVERY_ITEMS, MAX_RESTARTS = 100, 2

# The delay of an accepted action, or the reason for a refusal. It is compact because retries store it.
Outcome = int | dict[str, Any]


class _Preempted(Exception):
    """A command waits for the write lock."""


def decide_once(
    context: RequestContext, items: Sequence[Item], key: str | None, body: bytes
) -> list[Outcome]:
    """Rolls back and restarts when a command is waiting, at most `MAX_RESTARTS` times."""

    def attempt(*, yielding: bool) -> list[Outcome]:
        with context.writing(urgent=False) as tx:
            answer = once(
                tx, key, body, lambda: json.encode(decide(tx, items, yielding=yielding)).decode(), KEEP_KEYS
            )
        return list(json.decode(answer))

    for _ in range(MAX_RESTARTS):
        with suppress(_Preempted):
            return attempt(yielding=True)
    return attempt(yielding=False)


def decide(tx: Transaction, items: Sequence[Item], *, yielding: bool = False) -> list[Outcome]:
    working_set = WorkingSet.take(tx)
    working_set.read(tx, [item for item in items if isinstance(item, Action)])
    gate, now_ms = working_set.gate(tx), store.milliseconds(tx.now)
    outcomes: list[Outcome] = []
    refusals, write_lock = [], tx.resources.database.write_lock
    for number, item in enumerate(items, 1):
        if number % YIELD_EVERY_ITEMS == 0 and yielding and write_lock.urgent_is_waiting():
            working_set.undo()
            working_set.put_back(tx)
            raise _Preempted
        try:
            if isinstance(item, Unreadable):
                raise Refused("invalid", item.problem)
            outcomes.append(gate.submit(item, now_ms))
        except Refused as refused:
            # Its traceback would keep the whole batch alive until the cycle collector stops the server.
            refusal = _refusal(gate, item, refused.with_traceback(None))
            refusals.append(refusal)
            outcomes.append(vars(_visible_refusal(tx, refusal)))

    Journal.append(tx, working_set.changes())
    store.mark_blocks(tx, {notice.limit for notice in gate.ledger.notices})
    announce(tx, gate.ledger.notices)
    gate.ledger.notices.clear()
    record_refusals(tx, refusals)
    working_set.put_back(tx)
    return outcomes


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
    if item.action == "modify" and len(found := gate.candidates(item)) == 1:
        terms = found[0].terms
        member, trader, product = terms.member, trader or terms.trader, terms.product
    return Refusal(member, trader, product, item.action, item.id, refused)


def _visible_refusal(tx: Transaction, refusal: Refusal) -> Refused:
    """Hides a client's own TSL from its CM's feed."""
    refused = refusal.refused
    if isinstance(refused, OwnSizeLimit) and not tx.caller.sees(refusal.member or "", None):
        return as_seen_by_clearer(refusal.member or "", refused.actual)
    return refused
