"""Reads every file of a folder, and keeps going after a bad one, so that all problems are named at once."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from domain.admin.commands import SetMember
from domain.arp.figures import FIGURE_NAMES
from domain.limit_import import LimitEntry
from domain.prices.models import PriceUpdate
from domain.tsl.edits import Subject
from formats import pretrade
from formats.figures.reader import TABLE_SUFFIXES, files_ending, read_figures
from formats.figures.watch import Watch
from formats.folder.contents import Contents, contents_of, resemblance
from formats.folder.figures import is_figures, watch_figures
from formats.folder.members import read_members
from formats.folder.risk_limits import read_risk_limits
from formats.limit_files import read_limit_file
from formats.member_figures import Book, Options
from formats.prisma.files import LIMITS
from formats.reading import warn
from formats.tables import Problem, TableError
from formats.tables.problems import bad_file, quoted, some
from formats.tsl.files import EditFile, read_edits

# Entered around the reading of each file, to say what it is taken for and how far it has got.
Announce = Callable[[Path, Contents], AbstractContextManager[None]]

FALLBACK_CURRENCY = "EUR"

_SUFFIXES = (*TABLE_SUFFIXES, ".txt", ".xml", ".json", ".xls", ".xlsm", ".ods")
_SUBJECTS: dict[Contents, Subject] = {
    Contents.PRODUCTS: "products",
    Contents.TRADERS: "users",
    Contents.CAPACITY: "capacity",
    Contents.SIZE_LIMITS: "limits",
}


@dataclass
class Folder:
    """What could be read, and the problems of the rest."""

    # It goes on from the figures that were read.
    watch: Watch
    files: dict[Contents, Path] = field(default_factory=dict)
    # Each with its row.
    members: list[tuple[int | None, SetMember]] = field(default_factory=list)
    risk_limits: list[LimitEntry] = field(default_factory=list)
    tsl: list[EditFile] = field(default_factory=list)
    # Pre-trade limits, then positions.
    imports: list[pretrade.ImportFile[Any]] = field(default_factory=list)
    prices: list[PriceUpdate] = field(default_factory=list)
    # Newest first.
    figures: list[tuple[Path, Book]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def clearers(self) -> list[str]:
        return [member.member for _, member in self.members if not member.clearer]

    @contextmanager
    def noting_problems(self) -> Iterator[None]:
        try:
            yield
        except TableError as error:
            self.problems += error.problems


def read_folder(
    path: Path, options: Options, firm: str | None = None, announce: Announce = lambda *_: nullcontext()
) -> Folder:
    """With `firm`, every member must be that firm or its client."""
    path = path.expanduser()
    if not path.is_dir():
        raise bad_file(path, "is not a folder; `riskdesk template DIR` makes one to start from")
    folder = Folder(watch_figures(path, options))
    known = _recognise(folder, path)

    def file_is_figures(file: Path) -> bool:
        return (known.get(file) if file.parent == path else _contents_or_none(file)) is Contents.FIGURES

    def read_snapshot(source: Path) -> Book | None:
        if not is_figures(source, file_is_figures):
            return None
        with announce(source, Contents.FIGURES):
            return read_figures(source, options)

    folder.figures, errors, passed_over = folder.watch.read_present(read_snapshot)
    for source in sorted(passed_over):
        if source != path and source.is_dir():
            warn(source, "is not used: a folder inside is read only if it holds figures and no other table")
    folder.problems += [problem for error in errors.values() for problem in error.problems]
    for contents in (each for each in Contents if each in folder.files):
        with folder.noting_problems(), announce(folder.files[contents], contents):
            _read(folder, contents, options, firm)
    if Contents.MEMBERS not in folder.files:
        cause = "holds no table of members, with the columns member, name, clearer and currency"
        folder.problems.append(Problem(str(path), None, None, cause))
    return folder


def folder_of_figures(path: Path, options: Options) -> Folder:
    """One snapshot of figures, whose members are those that it names."""
    path = path.expanduser()
    book = read_figures(path, options)
    if any(each.currency is None for each in book.members):
        book.warnings.append(f"figures without a currency are shown as {FALLBACK_CURRENCY}")
    folder = Folder(watch_figures(path, options), {Contents.MEMBERS: path}, figures=[(path, book)])
    folder.watch.read_present(lambda _: None)
    for each in sorted(book.members, key=lambda each: each.clearer is not None):
        currency = each.currency or FALLBACK_CURRENCY
        folder.members.append(
            (None, SetMember(member=each.member, name=each.member, clearer=each.clearer, currency=currency))
        )
    if (path / LIMITS).is_file():
        folder.files[Contents.RISK_LIMITS], folder.risk_limits = path / LIMITS, read_limit_file(path / LIMITS)
    return folder


def _recognise(folder: Folder, path: Path) -> dict[Path, Contents | None]:
    known: dict[Path, Contents | None] = {}
    for file in files_ending(path, *_SUFFIXES):
        with folder.noting_problems():
            # A spreadsheet saves Unicode text as `.txt`, but such a file may as well be somebody's notes.
            known[file] = (_contents_or_none if file.suffix.lower() == ".txt" else contents_of)(file)
    _settle_resemblances(folder, known)
    for file, contents in known.items():
        with folder.noting_problems():
            if contents is None:
                warn(
                    file, "is not used: its columns are not those of any file that `riskdesk template` writes"
                )
            elif contents is Contents.LOGINS:
                warn(file, "is not used: import logins on a server, with `riskdesk admin import`")
            elif contents is Contents.FIGURES:
                if file.suffix.lower() not in (*TABLE_SUFFIXES, ".xml", ".json"):
                    raise bad_file(file, "holds figures, so its name must end in .csv, .tsv or .xlsx")
            elif (first := folder.files.setdefault(contents, file)) != file:
                raise bad_file(file, f"holds {contents}, and so does {first.name}: keep one of them")
    return known


def _settle_resemblances(folder: Folder, known: dict[Path, Contents | None]) -> None:
    """Limits or figures that were passed over would show a member as safe, so they stop the load."""
    alike = {}
    for file, contents in known.items():
        with suppress(TableError):
            if contents in (None, Contents.MEMBERS, Contents.FIGURES) and (found := resemblance(file)):
                alike[file] = found
    lists = [file for file in known if known[file] is Contents.MEMBERS]
    members = min(lists, key=alike.__contains__, default=None)
    for file, (contents, headers) in alike.items():
        if file == members or known[file] is Contents.FIGURES:
            continue
        if contents is Contents.RISK_LIMITS:
            # Its reader says what it lacks.
            known[file] = contents
        else:
            del known[file]
            cause = (
                f"looks like figures, with {some([*map(quoted, headers)])}, but needs the column member "
                f"and one of {', '.join(FIGURE_NAMES)}: rename its columns, or take it out of the folder"
            )
            folder.problems.append(Problem(str(file), None, None, cause))
    for file, (contents, headers) in alike.items():
        if contents is Contents.RISK_LIMITS and contents not in known.values():
            cause = (
                f"holds {known[file]}, so {some([*map(quoted, headers)])} would set no limit: "
                "give the limits a file of their own, or remove them"
            )
            folder.problems.append(Problem(str(file), None, None, cause))


def _contents_or_none(file: Path) -> Contents | None:
    with suppress(TableError):
        return contents_of(file)
    return None


def _read(folder: Folder, contents: Contents, options: Options, firm: str | None) -> None:
    file = folder.files[contents]
    if contents is Contents.MEMBERS:
        parties = (each for _, book in reversed(folder.figures) for each in book.members)
        currencies = {each.member: each.currency for each in parties if each.currency}
        members, problems = read_members(file, firm, currencies, options.currency)
        folder.members += members
        folder.problems += problems
    elif contents is Contents.RISK_LIMITS:
        clearers = {member.member: member.clearer for _, member in folder.members}
        for limit in read_risk_limits(file, clearers):
            folder.risk_limits.append(limit)
    elif contents is Contents.PRETRADE_LIMITS:
        folder.imports.append(pretrade.read_limits(file))
    elif contents is Contents.POSITIONS:
        folder.imports.append(pretrade.read_positions(file))
    elif contents is Contents.PRICES:
        # An old file must not pass for the market of this minute.
        written = datetime.fromtimestamp(file.stat().st_mtime, UTC)
        folder.prices = [
            each.model_copy(update={"at": each.at or written}) for each in pretrade.read_prices(file)
        ]
    else:
        folder.tsl.append(read_edits(_SUBJECTS[contents], file))
