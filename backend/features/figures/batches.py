"""Fits a feed's batch in between the other writes: a halt goes first, and a stop never waits for long."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import bindparam

from backend.core.idempotency import Fingerprint, is_used, once
from backend.core.transaction import Preempted, Transaction
from backend.db.tables import members
from backend.features.arp.store import MEMBERS, load
from backend.features.figures.feed import refuse_own_figures, take_figures
from backend.http.authentication import RequestContext
from domain.arp.figures import FigureBatch, Figures, FiguresTaken
from domain.arp.state import HALT
from domain.errors import member_not_found

KEEP_KEYS = timedelta(hours=1)
# A batch is one write, unless it is longer than this or a stop arrives meanwhile. Then it goes in slices.
LONGEST, SLICE = 2_000, 50
# Looking ahead costs about a quarter of the time of a batch, so the largest are spared it.
LOOK_AHEAD = 500

_NAMED = MEMBERS.where(members.c.id.in_(bindparam("ids", expanding=True)))


def take_batch(context: RequestContext, batch: FigureBatch, key: str | None) -> FiguresTaken:
    items, request = batch.items, Fingerprint.of(batch.model_dump_json() if key else "")

    def finish(
        tx: Transaction, rest: Sequence[Figures], earlier_breaches: int, yielding: bool
    ) -> FiguresTaken:
        def act() -> str:
            breaches = earlier_breaches + take_figures(tx, rest, yielding=yielding).breaches
            return FiguresTaken(accepted=len(items), breaches=breaches).model_dump_json()

        return FiguresTaken.model_validate_json(once(tx, key, request, act, KEEP_KEYS))

    if len(items) <= LOOK_AHEAD and _halts_a_member(context, items):
        with context.backend.database.write_lock.expecting_urgent(), context.writing() as tx:
            return finish(tx, items, 0, yielding=False)
    if len(items) <= LONGEST:
        with suppress(Preempted), context.writing(urgent=False) as tx:
            return finish(tx, items, 0, yielding=len(items) > SLICE)
    *slices, last = _slices(context, items, key)
    breaches = 0
    for some in slices:
        with context.writing(urgent=False) as tx:
            breaches += take_figures(tx, some).breaches
    with context.writing(urgent=False) as tx:
        return finish(tx, last, breaches, yielding=False)


def _halts_a_member(context: RequestContext, items: Sequence[Figures]) -> bool:
    with context.reading() as session:
        stored = load(session, _NAMED, ids=list({item.member for item in items}))
    seen = {id: each.member for id, each in stored.items() if context.caller.sees(id, each.member.clearer)}
    for item in items:
        if member := seen.get(item.member):
            member.figures |= item.given()
            halting = [key for key in member.limits if key.level == HALT and key not in member.breaches]
            if any(member.values.get(key.risk_type, 0) > member.limits[key].amount for key in halting):
                return True
    return False


def _slices(context: RequestContext, items: Sequence[Figures], key: str | None) -> list[Sequence[Figures]]:
    """Whatever could refuse a later slice is checked first, so that a refused batch changes nothing."""
    with context.reading() as session:
        if is_used(session, key):
            return [items]
        named = dict.fromkeys(item.member for item in items)
        known = session.members(named)
        if unknown := [id for id in named if id not in known]:
            raise member_not_found(unknown[0])
        refuse_own_figures(session, named)
    return [items[start : start + SLICE] for start in range(0, len(items), SLICE)]
