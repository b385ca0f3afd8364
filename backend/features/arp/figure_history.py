"""The thinned history of each member's figures.

It is a set of ring buffers. Each keeps the last figures of every interval of its length, and overwrites its
oldest slot. So the history has a fixed size, and nothing has to delete from it.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import select

from backend.core.session import Session
from backend.db.tables import members
from backend.features.arp.tables import figure_history
from domain.arp.figures import FIGURE_NAMES
from domain.arp.state import Member


class Ring(NamedTuple):
    seconds: int
    first_slot: int
    size: int


# A quarter of an hour, 25 hours and 32 days.
RINGS = (Ring(5, 0, 180), Ring(60, 180, 1_500), Ring(3_600, 1_680, 768))
# Figures that breached a limit have slots of their own, so that thinning does not lose a short spike.
BREACHES = Ring(1, 2_448, 251)

Row = dict[str, Any]


class Sample(NamedTuple):
    at: datetime
    currency: str
    figures: dict[str, Decimal]


def rows_to_keep(member: Member, taken: datetime, replaced: datetime) -> Iterator[Row]:
    """The member's figures, for each ring in which those that replace them open a new interval."""
    then, now = int(taken.timestamp()), int(replaced.timestamp())
    if then // RINGS[0].seconds != now // RINGS[0].seconds:
        ended = (ring for ring in RINGS if then // ring.seconds != now // ring.seconds)
        yield from _rows(member.id, Sample(taken, member.currency, member.figures), ended)


def breach_rows(member: Member, taken: datetime) -> Iterator[Row]:
    return _rows(member.id, Sample(taken, member.currency, member.figures), [BREACHES])


def _rows(member: str, sample: Sample, rings: Iterable[Ring]) -> Iterator[Row]:
    amounts = ",".join([str(sample.figures.get(name, "")) for name in FIGURE_NAMES])
    for ring in rings:
        slot = ring.first_slot + int(sample.at.timestamp()) // ring.seconds % ring.size
        yield {
            "member": member,
            "slot": slot,
            "at": sample.at,
            "currency": sample.currency,
            "amounts": amounts,
        }


def _sample(row: Any) -> Sample:
    named = zip(FIGURE_NAMES, row.amounts.split(","), strict=True)
    return Sample(row.at, row.currency, {name: Decimal(amount) for name, amount in named if amount})


def samples_at(session: Session, moment: datetime) -> Mapping[str, Sample]:
    """The last kept figures at or before a moment, of each member in view that has any."""
    earlier = figure_history.alias()
    last_slot = (
        select(earlier.c.slot)
        .where(earlier.c.member == members.c.id, earlier.c.at <= moment)
        .order_by(earlier.c.at.desc())
        .limit(1)
        .correlate(members)
        .scalar_subquery()
    )
    last = (figure_history.c.member == members.c.id) & (figure_history.c.slot == last_slot)
    rows = session.rows(
        select(figure_history)
        .select_from(members.outerjoin(figure_history, last))
        .where(session.in_view(members.c.id))
    )
    return {row.member: _sample(row) for row in rows if row.member}


def samples_of(session: Session, member: str, until: datetime) -> list[Sample]:
    """Oldest first."""
    own = select(figure_history).where(figure_history.c.member == member, figure_history.c.at <= until)
    rows = {row.at: row for row in session.rows(own.order_by(figure_history.c.at, figure_history.c.slot))}
    return list(map(_sample, rows.values()))
