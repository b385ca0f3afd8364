"""Each trader's share of the working orders and refusals: where to look for one that has run away."""

from collections import defaultdict
from typing import Literal

from sqlalchemy import func, select

from backend.pretrade import store
from backend.pretrade.tables import orders, refusals, trader_stops
from backend.session import Party, Session
from backend.tsl.journal import current_book
from domain.pretrade.orders import DELETED_ON_HALT
from domain.pretrade.views import Listing, Page, TraderStop, TraderView
from domain.tsl.edits import Trader

RECENT_MS = 60_000

Key = tuple[str, str]


def trader_page(session: Session, listing: Listing) -> Page[TraderView]:
    """Stopped traders first, then those with the most lots working."""
    parties = {listing.member: session.member(listing.member)} if listing.member else session.members()
    book, words = current_book(session), (listing.text or "").casefold().split()
    stops: dict[Key, list[TraderStop]] = defaultdict(list)
    versions: dict[Key, int] = {}
    for row in session.rows(select(trader_stops).order_by(trader_stops.c.version)):
        stops[row.member, row.trader].append(
            TraderStop(by=row.stopped_by, user=row.user_id, at=row.at, reason=row.reason)
        )
        versions[row.member, row.trader] = row.version
    working, refused = _working(session, listing), _refused(session)

    found = []
    for party in parties.values():
        for trader in book.participant(party.id).traders.values():
            key = party.id, trader.user
            status = _status(party, trader, stopped=key in stops)
            if not words or all(
                word in f"{party.id} {trader.user} {trader.subgroup or ''} {status}".casefold()
                for word in words
            ):
                count, lots = working.get(key, (0, 0))
                found.append((key not in stops, -lots, key, count, trader.subgroup, status))
    items = [
        TraderView(
            member=key[0],
            trader=key[1],
            subgroup=subgroup or None,
            status=status,
            stops=stops.get(key, []),
            version=versions.get(key, 0),
            orders=count,
            lots=-minus_lots,
            refusals=refused.get(key, 0),
        )
        for _, minus_lots, key, count, subgroup, status in sorted(found)[listing.offset :][: listing.limit]
    ]
    return Page[TraderView](items=items, total=len(found))


def _status(
    party: Party, trader: Trader, *, stopped: bool
) -> Literal["ACTIVE", "STOPPED", "HALT", "DISABLED"]:
    if stopped:
        return "STOPPED"
    if party.status == "HALT":
        return "HALT"
    return "ACTIVE" if trader.enabled else "DISABLED"


def _working(session: Session, listing: Listing) -> dict[Key, tuple[int, int]]:
    whose = orders.c.member == listing.member if listing.member else session.in_view(orders.c.member)
    key = orders.c["member", "trader"]
    totals = select(*key, func.count(), func.sum(orders.c.quantity)).where(
        whose, orders.c.kind.in_(DELETED_ON_HALT)
    )
    return {
        (member, trader): (count, int(lots))
        for member, trader, count, lots in session.rows(totals.group_by(*key))
    }


def _refused(session: Session) -> dict[Key, int]:
    key = refusals.c["organisation", "trader"]
    recent = refusals.c.at_ms > store.milliseconds(session.now) - RECENT_MS
    counts = select(*key, func.count()).where(recent, session.in_view(refusals.c.organisation)).group_by(*key)
    return {(member, trader): count for member, trader, count in session.rows(counts)}
