"""What the board says of members besides their limits and status. Each console asks once a second."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta

from sqlalchemy import func, select, true

from backend.core.session import Session
from backend.db.tables import events
from backend.features.arp.tables import figures
from backend.features.default.cases import closing_only
from backend.features.pretrade import store
from backend.features.pretrade.tables import trader_stops
from domain.board import Restriction
from domain.money import counted


def restrictions(session: Session) -> list[Restriction]:
    """One for each member and kind, however many limits block or traders are stopped."""
    return [*_blocks(session), *_trader_stops(session), *_defaults(session)]


def _blocks(session: Session) -> Iterator[Restriction]:
    counts, products = Counter[str](), {}
    for table in store.TABLES.values():
        blocked = select(table.c.member, func.count(), func.min(table.c.product)).group_by(table.c.member)
        for member, count, product in session.rows(
            blocked.where(table.c.blocked == true(), session.in_view(table.c.member))
        ):
            counts[member] += count
            products[member] = product
    for member, count in sorted(counts.items()):
        others = f", and so {'does 1' if count == 2 else f'do {count - 1:,}'} more" if count > 1 else ""
        text = f"a pre-trade limit refuses orders in {products[member]}{others}"
        yield Restriction(member=member, kind="block", text=text)


def _trader_stops(session: Session) -> Iterator[Restriction]:
    member, trader = trader_stops.c.member, trader_stops.c.trader
    stopped = select(member, func.count(trader.distinct()), func.min(trader)).where(session.in_view(member))
    for id, count, first in session.rows(stopped.group_by(member).order_by(member)):
        text = f"{first} and {counted(count - 1, 'other trader')} are" if count > 1 else f"{first} is"
        yield Restriction(member=id, kind="trader_stop", text=f"{text} stopped")


def _defaults(session: Session) -> Iterator[Restriction]:
    barred = closing_only(session)
    for member in sorted(barred.keys() & session.members().keys()) if barred else ():
        yield Restriction(member=member, kind="closing_only", text=barred[member])


def stale_members(session: Session, patience: timedelta, has_feed: bool) -> list[str]:
    """Those whose figures are too old. Without a feed to keep up with, the newest figures set the pace."""
    taken, in_view = func.coalesce(figures.c.taken_at, figures.c.at), session.in_view(figures.c.member)
    latest = (
        session.now if has_feed else session.scalar(select(func.max(taken)).where(in_view)) or session.now
    )
    old = select(figures.c.member).where(taken < latest - patience, in_view)
    return list(session.connection.scalars(old.order_by(figures.c.member)))


def halts_among(session: Session, alerts: Sequence[int]) -> list[str]:
    """The members that these alerts report as halted, the newest first."""
    if not alerts:
        return []
    halts = select(events.c.member).where(events.c.seq.in_(alerts), events.c.type == "member_halted")
    return list(dict.fromkeys(session.connection.scalars(halts.order_by(events.c.seq.desc()))))
