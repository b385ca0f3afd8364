"""What the board says of members besides their limits and status. Each console asks once a second."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from sqlalchemy import Executable, bindparam, func, select, true

from backend.core.session import Session
from backend.db.tables import events
from backend.features.arp.tables import figures
from backend.features.board.statements import built_once
from backend.features.default.cases import closing_only
from backend.features.pretrade import store
from backend.features.pretrade.tables import trader_stops
from domain.board import Restriction
from domain.money import counted

_TAKEN = func.coalesce(figures.c.taken_at, figures.c.at)
_HALTS = (
    select(events.c.member)
    .where(events.c.seq.in_(bindparam("alerts", expanding=True)), events.c.type == "member_halted")
    .order_by(events.c.seq.desc())
)


def restrictions(session: Session) -> list[Restriction]:
    """One for each member and kind, however many limits block or traders are stopped."""
    return [*_blocks(session), *_trader_stops(session), *_defaults(session)]


@built_once
def _blocked(session: Session) -> list[Executable]:
    return [
        select(table.c.member, func.count(), func.min(table.c.product))
        .where(table.c.blocked == true(), session.in_view(table.c.member))
        .group_by(table.c.member)
        for table in store.TABLES.values()
    ]


def _blocks(session: Session) -> Iterator[Restriction]:
    counts, products = Counter[str](), {}
    for blocked in _blocked(session):
        for member, count, product in session.rows(blocked):
            counts[member] += count
            products[member] = product
    for member, count in sorted(counts.items()):
        others = f", and so {'does 1' if count == 2 else f'do {count - 1:,}'} more" if count > 1 else ""
        text = f"a pre-trade limit refuses orders in {products[member]}{others}"
        yield Restriction(member=member, kind="block", text=text)


@built_once
def _stopped(session: Session) -> Executable:
    member, trader = trader_stops.c.member, trader_stops.c.trader
    stopped = select(member, func.count(trader.distinct()), func.min(trader)).where(session.in_view(member))
    return stopped.group_by(member).order_by(member)


def _trader_stops(session: Session) -> Iterator[Restriction]:
    for id, count, first in session.rows(_stopped(session)):
        text = f"{first} and {counted(count - 1, 'other trader')} are" if count > 1 else f"{first} is"
        yield Restriction(member=id, kind="trader_stop", text=f"{text} stopped")


def _defaults(session: Session) -> Iterator[Restriction]:
    barred = closing_only(session)
    for member in sorted(barred.keys() & session.members().keys()) if barred else ():
        yield Restriction(member=member, kind="closing_only", text=barred[member])


@built_once
def _newest(session: Session) -> Executable:
    return select(func.max(figures.c.at), func.max(_TAKEN)).where(session.in_view(figures.c.member))


def newest_figures(session: Session) -> tuple[datetime | None, datetime | None]:
    """The latest time at which figures in view arrived, and the latest at which any were taken."""
    ((arrived, taken),) = session.rows(_newest(session))
    return arrived, taken


@built_once
def _older(session: Session) -> Executable:
    old = select(figures.c.member).where(bindparam("moment", type_=_TAKEN.type) > _TAKEN)
    return old.where(session.in_view(figures.c.member)).order_by(figures.c.member)


def with_figures_before(session: Session, moment: datetime) -> list[str]:
    return [member for (member,) in session.rows(_older(session), moment=moment)]


def halts_among(session: Session, alerts: Sequence[int]) -> list[str]:
    """The members that these alerts report as halted, the newest first."""
    halts = session.rows(_HALTS, alerts=alerts) if alerts else []
    return list(dict.fromkeys(member for (member,) in halts))
