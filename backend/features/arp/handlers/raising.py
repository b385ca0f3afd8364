"""Raising a limit, and the job that ends temporary ones."""

from sqlalchemy import Text, cast

from backend.core.backend import Backend
from backend.core.hooks import handles, periodic_job
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.arp.rows import EXPIRY_KEY
from backend.features.arp.store import MEMBERS, load, open_book
from domain.arp import raising
from domain.arp.commands import RaiseArpLimit

_WITH_TEMPORARY_LIMITS = MEMBERS.where(cast(members.c.standing, Text).contains(EXPIRY_KEY, autoescape=True))


@handles
def raise_arp_limit(tx: Transaction, command: RaiseArpLimit) -> None:
    with open_book(tx, [command.member]) as book:
        raising.raise_limit(book, command)


@periodic_job
def end_temporary_limits(backend: Backend) -> None:
    """The times are stored with the limits, so a restart loses none."""
    with backend.reading() as session:
        due = [
            id
            for id, stored in load(session, _WITH_TEMPORARY_LIMITS).items()
            if raising.due_to_return(stored.member, session.now)
            or raising.due_to_announce(stored.member, session.now)
        ]
    if due:
        with backend.writing(urgent=False) as tx, open_book(tx, due) as book:
            for id in due:
                raising.end_temporary_limits(book, book.members[id])
