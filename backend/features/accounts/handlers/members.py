"""Loads the members that are to be admitted or renamed, and saves them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import select

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.db.row_changes import RowsChanged
from backend.db.tables import members
from backend.features.arp.store import note_roster_change, open_book, save
from domain.admin import members as rules
from domain.admin.commands import SetMember
from domain.arp.book import Book


@handles
def set_member(tx: Transaction, command: SetMember) -> None:
    with book_for(tx, [command]) as book:
        rules.set_member(book, command)


@contextmanager
def book_for(tx: Transaction, commands: Sequence[SetMember]) -> Iterator[Book]:
    named = {id for command in commands for id in (command.member, command.clearer) if id}
    with open_book(tx, named) as book:
        known = set(book.members)
        yield book
        newcomers = [member for id, member in book.members.items() if id not in known]
        save(tx, newcomers)
        book.changed &= known
    if newcomers:
        note_roster_change(tx)
        clearers = [member for id, member in book.members.items() if id in known and not member.clearer]
        joined = {member.clearer for member in newcomers}
        _require_unchanged(tx, {(cm.id, cm.status, cm.currency) for cm in clearers if cm.id in joined})


def _require_unchanged(tx: Transaction, clearers: set[tuple[str, str, str]]) -> None:
    """A new NCM takes its CM's status and currency. A large import starts again if those change."""
    now = select(*members.c["id", "status", "currency"]).where(members.c.id.in_([id for id, *_ in clearers]))

    def check(tx: Transaction) -> None:
        if {tuple(row) for row in tx.rows(now)} != clearers:
            raise RowsChanged

    tx.under_lock(check)
