from datetime import timedelta

from fastapi import APIRouter, Response

from backend.features.approvals import requests
from backend.features.arp.queries import member_views_as_of
from backend.features.board.member_cache import members_as_json
from backend.features.board.queries import halts_among, newest_figures, restrictions, with_figures_before
from backend.features.events.queries import open_alerts_of
from backend.features.figures.snapshots import FROM_FILES
from backend.http.authentication import Operator
from domain.base import Instant, Whole
from domain.board import Board, asks_for_stop
from domain.calendar import business_day

router = APIRouter(tags=["status"])


@router.get("/v1/board", response_model=Board)
def board(context: Operator, since: Whole = 0, as_of: Instant | None = None) -> Response:
    """With `as_of`, the members are those of that moment. Everything else is of now."""
    with context.reading() as session:
        head = session.head
        complete = as_of is not None or not max(head.roster_tick, 1) <= since <= head.tick
        if as_of:
            context.backend.continue_in_worker("reports")
            members = [view.model_dump_json() for view in member_views_as_of(session, as_of)]
        elif complete:
            members = members_as_json(session, since=-1)
        else:
            members = members_as_json(session, since) if since < head.tick else []
        alerts, alert_count = open_alerts_of(session)
        waiting = requests.pending(session)
        feed_at, taken_at = newest_figures(session)
        patience = timedelta(seconds=session.settings.feed_silent_seconds)
        has_feed = head.scenario != FROM_FILES
        # Without a feed to keep up with, the newest figures set the pace.
        pace = session.now if has_feed else taken_at or session.now
        own = [request for request in waiting if request.organisation == session.caller.organisation]
        answer = Board(
            # After a view of the past, the next answer must be complete again.
            cursor=0 if as_of else head.tick,
            complete=complete,
            members=[],
            now=session.now,
            business_day=business_day(session.now),
            last_seq=head.seq,
            alerts=alerts,
            alert_count=alert_count,
            pending_requests=len(waiting),
            to_approve=sum(request.may_decide for request in waiting),
            notices=[
                notice for source in session.resources.registry.notice_sources for notice in source(session)
            ],
            feed_at=feed_at,
            feed_silent=has_feed and feed_at is not None and session.now - feed_at > patience,
            restrictions=restrictions(session),
            stale=with_figures_before(session, pace - patience),
            new_halts=halts_among(session, alerts),
            waiting_stops=[request for request in own if asks_for_stop(request)],
        )
    rest = answer.model_dump_json(exclude={"members"}).removeprefix("{")
    return Response(f'{{"members":[{",".join(members)}],{rest}', media_type="application/json")
