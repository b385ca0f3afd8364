"""A change of clearer, and a change of currency with the day on which it starts."""

from datetime import date

from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.hooks import at_end_of_day, handles, periodic_job
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.store import note_roster_change, open_book
from domain.arp import moves
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.calendar import add_business_days, calendar_day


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
    planning = select(members.c.id).where(members.c.standing["next_currency"].as_string().is_not(None))
    with open_book(tx, tx.connection.scalars(planning).all()) as book:
        moves.start_planned_currencies(book, min(add_business_days(day, 1), calendar_day(tx.now)))


@periodic_job
def start_currencies_after_a_weekend(backend: Backend) -> None:
    """No business day ends on the midnight after a weekend or a holiday."""
    with backend.reading() as session:
        today = calendar_day(session.now)
        starts = members.c.standing["next_currency_from"].as_string()
        due = select(members.c.id).where(members.c.clearer.is_(None), starts <= today.isoformat())
        clearers = session.connection.scalars(due).all()
    if clearers:
        with backend.writing(urgent=False) as tx, open_book(tx, clearers) as book:
            moves.start_planned_currencies(book, today)
