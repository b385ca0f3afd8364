from datetime import timedelta

from fastapi import APIRouter, Request
from sqlalchemy import func, select

from backend.arp.reading import changed_since, member_views, member_views_as_of
from backend.arp.tables import figures
from backend.commands import requests
from backend.log.alerts import open_alerts_of
from backend.registry import NOTICE_SOURCES
from backend.snapshots.demo import FROM_FILES
from backend.visit import Operator, desk_of
from domain.base import Instant, Whole
from domain.board import Board, Health
from domain.calendar import business_day
from domain.version import VERSION

router = APIRouter(tags=["status"])


@router.get("/healthz")
def health(request: Request) -> Health:
    """Needs no login. 503 if the database cannot be read."""
    with desk_of(request).reading() as session:
        return Health(status="ok", version=VERSION, now=session.now, demo=session.head.scenario is not None)


@router.get("/v1/board")
def board(visit: Operator, since: Whole = 0, as_of: Instant | None = None) -> Board:
    """With `as_of`, the members are those of that moment. Everything else is of now."""
    with visit.reading() as session:
        head = session.head
        complete = as_of is not None or not max(head.roster_tick, 1) <= since <= head.tick
        if as_of:
            members = member_views_as_of(session, as_of)
        elif complete:
            members = member_views(session)
        else:
            members = member_views(session, changed_since(since)) if since < head.tick else []
        alerts, alert_count = open_alerts_of(session)
        waiting = requests.pending(session)
        feed_at = session.scalar(select(func.max(figures.c.at)).where(session.in_view(figures.c.member)))
        patience = timedelta(seconds=session.settings.feed_silent_seconds)
        silent = feed_at is not None and session.now - feed_at > patience
        return Board(
            # After a view of the past, the next answer must be complete again.
            cursor=0 if as_of else head.tick,
            complete=complete,
            members=members,
            now=session.now,
            business_day=business_day(session.now),
            last_seq=head.seq,
            alerts=alerts,
            alert_count=alert_count,
            pending_requests=len(waiting),
            to_approve=sum(request.may_decide for request in waiting),
            notices=[notice for source in NOTICE_SOURCES for notice in source(session)],
            feed_at=feed_at,
            feed_silent=silent and head.scenario != FROM_FILES,
        )
