"""Imports members, maxima and users. Either all rows are applied or none."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from backend.core.hooks import MANY_ITEMS, handles_heavy
from backend.core.transaction import Transaction
from backend.features.accounts.handlers.maxima import MaximaEditor
from backend.features.accounts.handlers.members import book_for
from backend.features.accounts.handlers.users import set_user
from domain.admin.commands import ImportParties
from domain.admin.members import alerts_of_halted, set_member
from domain.commands import Command
from domain.errors import Forbidden, Invalid, Refusal
from domain.money import counted
from domain.rights import Level, Privilege

MAX_PROBLEMS_LISTED = 100

C = TypeVar("C", bound=Command)


@handles_heavy()
def import_parties(tx: Transaction, command: ImportParties) -> None:
    problems = []
    if command.members:
        _require_reference_data(tx)
        tx.under_lock(_require_reference_data)
        clearers_first = sorted(enumerate(command.members), key=lambda row: row[1].clearer is not None)
        with book_for(tx, command.members) as book:
            known, among_many = set(book.members), len(command.members) > MANY_ITEMS
            problems += _apply_each(
                tx, "members", clearers_first, partial(set_member, book, among_many=among_many)
            )
        if among_many:
            for alert in alerts_of_halted(member for id, member in book.members.items() if id not in known):
                tx.emit(alert)
    editor = MaximaEditor(tx, {each.member for each in command.maxima})
    problems += _apply_each(tx, "maxima", enumerate(command.maxima), editor.set)
    editor.save()
    problems += _apply_each(tx, "users", enumerate(command.users), partial(set_user, tx))
    if problems:
        listed = "".join(f"\n{each['what']}: {each['cause']}" for each in problems[:MAX_PROBLEMS_LISTED])
        message = f"{counted(len(problems), 'row')} cannot be imported, so none was.{listed}"
        raise Invalid("invalid_rows", message, problems=problems)


def _require_reference_data(tx: Transaction) -> None:
    """The import is approved under user administration, which must not become a way round four eyes."""
    if tx.caller.level(Privilege.REFERENCE_DATA) < Level.ALONE:
        raise Forbidden("privilege_missing", "Importing members needs level 3 for reference data.")


def _apply_each(
    tx: Transaction, part: str, rows: Iterable[tuple[int, C]], apply: Callable[[C], None]
) -> list[dict[str, Any]]:
    """Returns the problems."""
    problems = []
    for index, row in rows:
        tx.expected_version = row.expected_version
        try:
            apply(row)
        except Refusal as refusal:
            problems.append({"part": part, "index": index, "what": row.describe(), "cause": refusal.message})
    return problems
