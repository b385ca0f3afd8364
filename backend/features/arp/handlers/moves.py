"""A change of clearer, and a change of currency with the day on which it starts."""

from datetime import date

from sqlalchemy import Text, cast, select

from backend.core.backend import Backend
from backend.core.hooks import at_end_of_day, handles, periodic_job
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.store import note_roster_change, open_book
from domain.arp import moves
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.calendar import add_business_days, calendar_day

# Searched as text: in a SQL_ASCII database, JSON operators fail on a value with a character beyond ASCII.
_PLANNING = select(members.c.id, members.c.standing).where(
    cast(members.c.standing, Text).contains('"next_currency": "', autoescape=True)
)


@handles
def change_clearer(tx: Transaction, command: ChangeClearer) -> None:
    tx.member(command.clearer, "clearer")
    earlier = len(tx.events)
    with open_book(tx, [command.member, command.clearer]) as book:
        moves.change_clearer(book, command)
    note_roster_change(tx)
    # The other features now drop what the old clearer had set, so that one alert can name all of it.
    tx.react()
    if alert := moves.alert_of_move(tx.events[earlier:]):
        tx.emit(alert)


@handles
def change_currency(tx: Transaction, command: ChangeCurrency) -> None:
    with open_book(tx, [command.member]) as book:
        moves.plan_currency(book, command)
    # Its NCMs show the planned currency too.
    note_roster_change(tx)


@at_end_of_day
def start_currencies_with_the_next_day(tx: Transaction, day: date) -> None:
    with open_book(tx, [row.id for row in tx.rows(_PLANNING)]) as book:
        moves.start_planned_currencies(book, min(add_business_days(day, 1), calendar_day(tx.now)))


@periodic_job
def start_currencies_after_a_weekend(backend: Backend) -> None:
    """No business day ends on the midnight after a weekend or a holiday."""
    with backend.reading() as session:
        today = calendar_day(session.now)
        starts = {row.id: row.standing.get("next_currency_from") for row in session.rows(_PLANNING)}
    clearers = [id for id, start in starts.items() if start and start <= today.isoformat()]
    if clearers:
        with backend.writing(urgent=False) as tx, open_book(tx, clearers) as book:
            moves.start_planned_currencies(book, today)
