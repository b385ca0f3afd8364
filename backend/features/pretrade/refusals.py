"""Stores each member's latest refusals. The event log gets a summary instead of an event for each."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import delete, select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job, reacts_to
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.tables import members
from backend.features.pretrade import store
from backend.features.pretrade.tables import refusal_tallies, refusals
from domain.base import HOUSE, MAX_BATCH
from domain.calendar import FRANKFURT
from domain.events import Event
from domain.pretrade import events
from domain.pretrade.actions import Refused
from domain.pretrade.directory import OwnSizeLimit

REPORTS_PER_WRITE = 50
KEPT = 200
FLOOD_EVERY = timedelta(minutes=1)
REPORT_FEW_AFTER = timedelta(minutes=15)

Tally = dict[str, Any]


class Refusal(NamedTuple):
    member: str | None
    trader: str | None
    product: str | None
    action: str | None
    id: str | None
    refused: Refused


def record_refusals(tx: Transaction, batch: Sequence[Refusal]) -> None:
    if not batch:
        return
    named = members.c.id.in_({refusal.member for refusal in batch})
    in_view = set(tx.connection.scalars(select(members.c.id).where(named, tx.in_view(members.c.id))))
    filed: dict[str, list[tuple[int, Refusal]]] = defaultdict(list)
    for number, refusal in enumerate(batch, tx.tick * MAX_BATCH):
        organisation = refusal.member if refusal.member in in_view else None
        filed[organisation or tx.caller.organisation].append((number, refusal))

    known = tx.rows(select(refusal_tallies).where(refusal_tallies.c.organisation.in_(filed)))
    tallies = {name: _first_tally(name) for name in filed} | {
        row.organisation: row._asdict() for row in known
    }
    rows, now_ms = [], store.milliseconds(tx.now)
    for organisation, numbered in filed.items():
        tally = tallies[organisation]
        for place, (number, (*about, refused)) in list(enumerate(numbered, tally["total"]))[-KEPT:]:
            why = refused.reason, refused.message, refused.limit, refused.actual
            private, facts = (
                isinstance(refused, OwnSizeLimit),
                json.dumps(refused.facts) if refused.facts else None,
            )
            rows.append((organisation, place % KEPT, number, now_ms, *about, *why, private, facts))
        _count(tx, tally, [refusal.refused.reason for _, refusal in numbered])
        _report_if_due(tx, tally)
    bulk_sql.upsert(tx.connection, refusals, rows)
    tx.upsert(refusal_tallies, list(tallies.values()))


@periodic_job
def report_refusals(backend: Backend) -> None:
    """Reports the refusals that are due, in case no later refusal triggers their report."""
    while True:
        with backend.reading() as session:
            due = (
                select(refusal_tallies)
                .where(refusal_tallies.c.due_at <= session.now)
                .limit(REPORTS_PER_WRITE)
            )
            if session.row(due) is None:
                return
        with backend.writing(urgent=False) as tx:
            tallies = [row._asdict() for row in tx.rows(due.order_by(refusal_tallies.c.organisation))]
            for tally in tallies:
                _report_if_due(tx, tally)
            tx.upsert(refusal_tallies, tallies)


@reacts_to("clearer_left")
def forget_refusals_under_old_clearer(tx: Transaction, event: Event) -> None:
    """The refusals quote the old clearer's limits, which the new clearer must not see."""
    tx.execute(delete(refusals).where(refusals.c.organisation == event.member))


def _first_tally(organisation: str) -> Tally:
    blank = dict.fromkeys(refusal_tallies.c.keys())
    return blank | {"organisation": organisation, "total": 0, "unreported": {}}


def _count(tx: Transaction, tally: Tally, reasons: Sequence[str]) -> None:
    unreported = Counter(tally["unreported"]) + Counter(reasons)
    since = tally["since"] or tx.now
    if unreported.total() < events.FLOOD:
        due_at = since + REPORT_FEW_AFTER
    else:
        due_at = tally["reported_at"] + FLOOD_EVERY if tally["reported_at"] else tx.now
    tally.update(total=tally["total"] + len(reasons), unreported=unreported, since=since, due_at=due_at)


def _report_if_due(tx: Transaction, tally: Tally) -> None:
    if tally["due_at"] <= tx.now:
        member = None if tally["organisation"] == HOUSE else tally["organisation"]
        since = f"{tally['since'].astimezone(FRANKFURT):%H:%M:%S}"
        tx.emit(events.orders_refused(member, tally["unreported"], since))
        tally.update(unreported={}, since=None, due_at=None, reported_at=tx.now)
