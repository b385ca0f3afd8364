"""Header notices for MIP and DMP deadlines, shown to whoever must act, from the day that they are due."""

from collections.abc import Iterator
from datetime import datetime

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.features.fx.book import TOPIC
from backend.features.fx.cases import running_cases
from domain.base import HOUSE
from domain.board import Notice
from domain.events import Severity
from domain.fx.deadlines import due_text, falls_due
from domain.fx.dmp import OfferStatus
from domain.fx.mip_views import next_deadline
from domain.money import counted


@gives_notices
def due_deadlines(session: Session) -> Iterator[Notice]:
    mips, dmps = session.cached(TOPIC, running_cases)
    caller, now = session.caller, session.now
    due = sorted(
        (step.due, mip.id, step.what)
        for mip in mips
        if caller.is_among([HOUSE, mip.member]) and (step := next_deadline(mip.at(now)))
        if caller.is_among([HOUSE if step.who == "house" else mip.member]) and falls_due(step.due, now)
    )
    # The header has room for two.
    for moment, case, what in due if len(due) <= 2 else due[:1]:
        yield _notice(case, what, moment, now)
    if len(due) > 2:
        yield Notice(text=f"{len(due) - 1} more MIPs due", command="fx")
    for dmp in dmps:
        waiting = [each for each in dmp.offers if each.status is OfferStatus.OFFERED]
        allotted = [each.member for each in dmp.offers if each.status is OfferStatus.ALLOTTED]
        is_trading = now <= dmp.ends_at
        if is_trading and caller.is_house and waiting:
            yield _notice(dmp.id, f"allot {counted(len(waiting), 'offer')}", dmp.ends_at, now)
        elif is_trading and caller.organisation in allotted:
            yield _notice(dmp.id, "confirm offer", dmp.ends_at, now)
        elif caller.is_house:
            yield _notice(dmp.id, "end", dmp.ends_at, now)
        elif is_trading:
            yield Notice(text=f"{dmp.id} trading", severity=Severity.INFO, command=f"fx {dmp.id}")


def _notice(case: str, what: str, due: datetime, now: datetime) -> Notice:
    if now > due:
        return Notice(text=f"{case} {what} OVERDUE", severity=Severity.CRITICAL, command=f"fx {case}")
    return Notice(text=f"{case} {what} by {due_text(due, now)}", command=f"fx {case}")
