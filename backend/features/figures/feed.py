"""Taking figures from a feed."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any

from msgspec import json
from sqlalchemy import bindparam, func, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.schema import to_microseconds
from backend.db.tables import members
from backend.features.arp.figure_history import breach_rows, rows_to_keep
from backend.features.arp.store import Stored, book_of, load_families
from backend.features.arp.tables import figure_history, figures
from domain.arp import breaches
from domain.arp.figures import Figures, FiguresTaken
from domain.arp.trend import with_sample
from domain.errors import Forbidden

FIGURES = "figures"

_CHANGED_FAMILIES = select(func.coalesce(members.c.clearer, members.c.id)).where(
    members.c.tick >= bindparam("tick")
)


def take_figures(
    tx: Transaction,
    items: Sequence[Figures],
    *,
    yielding: bool = False,
    taken_at: Mapping[str, datetime] | None = None,
) -> FiguresTaken:
    """Applies the items in order, so a spike that is gone by the end of the batch still breaches.

    With `yielding`, it raises `Preempted` when a stop waits. Figures without a `taken_at` are of now.
    """
    named = dict.fromkeys(item.member for item in items)
    stored = _families(tx, named)
    each_of = tx.yielding if yielding else iter
    with book_of(tx, stored) as book:
        posted = [book.member(id) for id in named]
        refuse_own_figures(tx, named)
        taken = {id: min((taken_at or {}).get(id, tx.now), tx.now) for id in named}
        history: list[dict[str, Any]] = []
        breached = 0
        for member in posted:
            if before := stored[member.id].figures_at:
                history += rows_to_keep(member, before, replaced=taken[member.id])
        for item in each_of(items):
            if new := breaches.take_figures(book, item):
                history += breach_rows(book.members[item.member], taken[item.member])
                breached += new
    tx.upsert(figure_history, history)
    rows = []
    for member in each_of(posted):
        if member.figures:
            trend = with_sample(stored[member.id].trend, tx.now, member.values)
            stored[member.id] = Stored(member, trend, taken[member.id])
            amounts = json.encode(member.figures).decode()
            at, taken_then = to_microseconds(tx.now), to_microseconds(taken[member.id])
            rows.append((member.id, amounts, trend, at, tx.tick, taken_then))
    bulk_sql.upsert(tx.connection, figures, rows)
    # Cached under a new revision, which is only committed if this batch is.
    tx.resources.memory[FIGURES] = (
        (tx.revision("roster"), tx.touch(FIGURES)),
        tx.revision("members"),
        tx.tick,
        stored,
    )
    return FiguresTaken(accepted=len(items), breaches=breached)


def refuse_own_figures(session: Session, named: Collection[str]) -> None:
    if session.caller.organisation in named:
        raise Forbidden("acting_on_oneself", "A member's own feed cannot post the figures that limit it.")


def _families(tx: Transaction, ids: Collection[str]) -> dict[str, Stored]:
    """The members cached by the last batch, if still current, plus any others that this one needs."""
    revisions, of_members, tick, kept = tx.resources.memory.pop(FIGURES, (None, None, 0, {}))
    known: dict[str, Stored] = kept if revisions == (tx.revision("roster"), tx.revision(FIGURES)) else {}
    if known and of_members != tx.revision("members"):
        # They are read again only when a batch needs them, because an import may have changed them all.
        changed = {clearer for (clearer,) in tx.rows(_CHANGED_FAMILIES, tick=tick)}
        known = {id: each for id, each in known.items() if (each.member.clearer or id) not in changed}
    missing = [id for id in ids if id not in known]
    return known | load_families(tx, missing) if missing else known
