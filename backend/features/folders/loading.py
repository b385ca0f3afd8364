"""Fills a new database from a folder. Each row passes the same rules as a command would."""

from collections.abc import Iterator

from backend.core.pipeline import apply
from backend.core.transaction import Transaction
from backend.features.accounts.handlers.members import book_for
from backend.features.arp.handlers.importing import set_entry
from backend.features.arp.store import open_book
from backend.features.figures.snapshots import take_snapshot
from backend.features.folders.watching import left_out, snapshot_of
from backend.features.prices.feed import take_prices
from backend.features.tsl.journal import current_book
from backend.features.tsl.queries import access_of
from backend.features.tsl.recording import record
from domain.admin.members import set_member
from domain.base import MAX_BATCH
from domain.errors import Refusal, member_not_found
from domain.prices.models import PriceBatch
from domain.tsl.book import Book
from domain.tsl.checks import check
from formats.folder.contents import Contents
from formats.folder.reader import Folder
from formats.prisma.files import LIMITS
from formats.reading import current, warn
from formats.tables import Problem, TableError
from formats.tables.problems import some
from formats.tsl.files import edits_of, problems_of


def load_folder(tx: Transaction, folder: Folder) -> None:
    """Raises one `TableError` for all that is wrong with the files, whether a reader or a rule found it."""
    problems = [*folder.problems, *_admit_members(tx, folder)]
    members_file = str(folder.files.get(Contents.MEMBERS))
    lacks_members = not folder.members or any(each.file == members_file for each in problems)
    for load in (_set_risk_limits, _set_size_limits, _run_imports, _take_prices, _take_figures):
        # A member whose own row is wrong must not be blamed again wherever it is named.
        problems += [each for each in load(tx, folder) if not (lacks_members and _names_no_member(each))]
    if problems:
        raise TableError(dict.fromkeys(problems))


def _names_no_member(problem: Problem) -> bool:
    return problem.cause == member_not_found(problem.cause.removeprefix("Member ")[:5]).message


def _problem(file: object, row: int | None, refusal: Refusal) -> Problem:
    return Problem(str(file), row, refusal.facts.get("field"), refusal.message)


def _admit_members(tx: Transaction, folder: Folder) -> Iterator[Problem]:
    with book_for(tx, [member for _, member in folder.members]) as book:
        for row, member in folder.members:
            try:
                set_member(book, member)
            except Refusal as refusal:
                yield _problem(folder.files[Contents.MEMBERS], row, refusal)


def _set_risk_limits(tx: Transaction, folder: Folder) -> Iterator[Problem]:
    with open_book(tx, None) as book:
        for limit in folder.risk_limits:
            try:
                set_entry(book, limit)
            except Refusal as refusal:
                file = folder.files[Contents.RISK_LIMITS]
                if file.name == LIMITS:
                    # This is Eurex's file and not the firm's to correct. It may name any maintainer.
                    warn(file, f"{limit.place} is left out: {refusal.message}")
                elif limit.place.startswith("row "):
                    yield _problem(file, int(limit.place.removeprefix("row ")), refusal)
                else:
                    yield _problem(f"{file}, {limit.place}", None, refusal)


def _set_size_limits(tx: Transaction, folder: Folder) -> list[Problem]:
    checked = check(Book(), edits_of(folder.tsl), access_of(tx), tx.settings.exception_multiplier)
    record(tx, checked)
    return problems_of(folder.tsl, checked)


def _run_imports(tx: Transaction, folder: Folder) -> Iterator[Problem]:
    for file in folder.imports:
        try:
            apply(tx, file.command)
        except Refusal as refusal:
            located = file.located(refusal.facts)
            yield from located.problems if located else [_problem(file.file, None, refusal)]


def _take_prices(tx: Transaction, folder: Folder) -> Iterator[Problem]:
    file = str(folder.files.get(Contents.PRICES))
    if unknown := sorted({each.product for each in folder.prices} - current_book(tx).products.keys()):
        yield Problem(file, None, "product", f"these are not among the products: {some(unknown)}")
        return
    try:
        for start in range(0, len(folder.prices), MAX_BATCH):
            take_prices(tx, PriceBatch(items=folder.prices[start : start + MAX_BATCH]))
    except Refusal as refusal:
        yield Problem(file, None, None, refusal.message)


def _take_figures(tx: Transaction, folder: Folder) -> Iterator[Problem]:
    for source, book in folder.figures:
        try:
            taken = take_snapshot(tx, snapshot_of(tx, book))
        except Refusal as refusal:
            yield _problem(source, None, refusal)
        else:
            for text in left_out(source, book, taken):
                current().warn(text)
