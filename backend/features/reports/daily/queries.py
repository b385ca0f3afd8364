"""The report is read from the log, so it can be made again for any day."""

from datetime import date, timedelta

from backend.core.hash_chain import readable_by
from backend.core.session import Session
from backend.db.tables import events
from backend.features.arp.queries import member_views_as_of
from backend.features.events.queries import find_events, head_before
from domain.base import HOUSE
from domain.calendar import DAY, FRANKFURT, frankfurt_time
from domain.errors import Invalid
from domain.reports import RISK_EVENT_TYPES, DailyReport, in_sections

FIRST_DAY = date(1970, 1, 1)


def daily_report(session: Session, day: date | None, member: str | None) -> DailyReport:
    """With `member`, only what that member sees too."""
    caller, today = session.caller, session.now.astimezone(FRANKFURT).date()
    # Its own name narrows the view too, where a firm's administrator has the house's.
    only = session.member(member).id if member and not member == caller.organisation == HOUSE else None
    day = day or today
    if not FIRST_DAY <= day <= today:
        raise Invalid("invalid_day", f"day must be from {FIRST_DAY} to {today}.", field="day")
    end = frankfurt_time(day + DAY)
    before, _ = head_before(session, frankfurt_time(day))
    head_seq, head_hash = head_before(session, end)
    wanted = [events.c.seq > before, events.c.seq <= head_seq]
    members = member_views_as_of(session, end - timedelta(microseconds=1))
    if only:
        wanted.append(readable_by(caller.model_copy(update={"organisation": only, "roles": []})))
        members = [each for each in members if only in (each.id, each.clearer)]
    return DailyReport(
        day=day,
        view=only or caller.organisation,
        created_at=session.now,
        created_by=caller.user,
        final=day < today,
        head_seq=head_seq,
        head_hash=head_hash,
        sections=in_sections(find_events(session, *wanted, type=RISK_EVENT_TYPES)),
        limits=[limit for each in members for limit in each.limits],
    )
