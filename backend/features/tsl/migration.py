"""The migration phase's daily report, and its notice in the console's header."""

from collections.abc import Iterator
from datetime import date, timedelta

from backend.core.hooks import at_end_of_day, gives_notices
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl import history, journal
from backend.features.tsl.queries import lookup
from domain.board import Notice
from domain.calendar import end_of_day
from domain.errors import Invalid
from domain.events import EVERYONE, EventDraft, Severity
from domain.tsl.queries import GapQuery
from domain.tsl.views import GapPage


def differences(session: Session, query: GapQuery) -> GapPage:
    """A day's report is not stored, because the journal gives the state at its end."""
    if query.day:
        if query.as_of or not date(2000, 1, 1) <= query.day <= session.head.business_day:
            raise Invalid("invalid_day", "day must be today or earlier, and goes without as_of.", field="day")
        query = query.model_copy(update={"as_of": end_of_day(query.day) - timedelta(microseconds=1)})
    return lookup(session, query).gaps(query)


@at_end_of_day
def announce_report(tx: Transaction, day: date) -> None:
    if journal.current_book(tx).migrating:
        text = f"The report of {day} on the differences between the older regime and TSLs is ready"
        detail = {"day": str(day), "version": history.latest_version(tx)}
        tx.emit(EventDraft(type="tsl_report_ready", text=text, detail=detail, audience=(EVERYONE,)))


@gives_notices
def migration_phase(session: Session) -> Iterator[Notice]:
    if journal.current_book(session).migrating:
        yield Notice(text="TSL migration", severity=Severity.INFO, command="migration")
