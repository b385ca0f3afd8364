"""A suspension by a CM's stop lasts six months at most. Then it raises an alert, but is not lifted."""

from datetime import date

from dateutil.relativedelta import relativedelta

from backend.core.hooks import at_end_of_day
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.store import MEMBERS, load
from domain.calendar import FRANKFURT, add_business_days
from domain.events import EventDraft, Severity

LONGEST = relativedelta(months=6)


@at_end_of_day
def alert_to_long_suspensions(tx: Transaction, day: date) -> None:
    for stored in load(tx, MEMBERS.where(members.c.status == "HALT")).values():
        member, stop = stored.member, stored.member.interventions.get("clearer_stop")
        since = stop.at.astimezone(FRANKFURT).date() if stop else None
        if since and day < since + LONGEST <= add_business_days(day, 1):
            event = EventDraft(
                type="stop_too_long",
                text=f"Stopped by {member.clearer} since {since}, and six months is the longest allowed",
                severity=Severity.CRITICAL,
                alert=True,
                member=member.id,
            )
            tx.emit(event)
