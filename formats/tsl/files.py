"""The TSL files, read into edits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from domain.bulk import in_bulk
from domain.tsl.book import Book
from domain.tsl.checks import Checked, check
from domain.tsl.edits import (
    EDIT_TYPES,
    MAX_NAME,
    PARTIES,
    SUBJECTS,
    TSL_TYPES,
    Definition,
    Edits,
    ProductKind,
    Subject,
    multiplier_text,
    target,
)
from formats.tables import (
    CURRENCY,
    DECIMAL,
    ID,
    WHOLE,
    YES_NO,
    Column,
    Problem,
    Progress,
    TableError,
    keyword,
    open_table,
)
from formats.tables.columns import Cell, Context, squeeze
from formats.tables.problems import quoted


def _name(cell: Cell, context: Context) -> str:
    name: str = ID(cell, context)
    if len(name) > MAX_NAME:
        raise ValueError(f"{quoted(cell)} is longer than {MAX_NAME} characters")
    return name


def _product_kind(cell: Cell, _: Context) -> ProductKind:
    """A word, or one of Eurex's product types, such as FSTK and OINX."""
    word = squeeze(str(cell)).removesuffix("s") if len(str(cell)) > 4 else squeeze(str(cell))
    kinds: Mapping[str, ProductKind] = {"f": "future", "o": "option"}
    if (word in kinds.values() or len(word) == 4) and word[0] in kinds:
        return kinds[word[0]]
    raise ValueError(f"{quoted(cell)} is not future, option or a Eurex product type such as FSTK")


def _multiplier(cell: Cell, context: Context) -> str:
    return multiplier_text(DECIMAL(cell, context))


def name_column(name: str, *, blank: bool = False, optional: bool = False) -> Column:
    aliases = {
        "participant": ["member", "participant_id", "member_id"],
        "user": ["trader", "user_id", "trader_id"],
        "product": ["product_id"],
        "user_group": ["tsl_user_group"],
    }
    return Column(name, _name, aliases=aliases.get(name, ()), blank=blank, optional=optional)


TSL_TYPE = Column("tsl_type", keyword(TSL_TYPES, {"off_book": "tes", "wholesale": "tes"}), aliases=["type"])
LIMIT = Column("limit", WHOLE, aliases=["size_limit", "tsl", "max_quantity"], blank=True)

COLUMNS: Mapping[Subject, Sequence[Column]] = {
    "products": [
        name_column("product"),
        name_column("product_group"),
        Column("kind", _product_kind, aliases=["product_type", "type"], optional=True),
        Column("multiplier", _multiplier, optional=True),
        Column("currency", CURRENCY, optional=True),
        Column("assignment_group", _name, aliases=["product_assignment_group"], optional=True),
        # Eurex's product list has this. It is not used, but must not be mistaken for the one above.
        Column("group_id", lambda cell, _: None, optional=True),
    ],
    "users": [
        name_column("participant"),
        name_column("user"),
        name_column("user_group", blank=True),
        name_column("subgroup", optional=True),
        Column("enabled", YES_NO, aliases=["active"], optional=True),
    ],
    "capacity": [name_column("participant"), name_column("product"), Column("assigned", YES_NO)],
    "limits": [
        Column("set_by", keyword(PARTIES)),
        *(name_column(name, optional=True) for name in Definition._fields[1:6]),
        TSL_TYPE,
        LIMIT,
    ],
    "user_groups": [
        name_column("participant"),
        name_column("user_group"),
        Column("exists", YES_NO, optional=True),
    ],
    "old_limits": [
        name_column("participant"),
        name_column("user", blank=True),
        Column(
            "assignment_group", _name, aliases=["product_assignment_group", "product_group"], optional=True
        ),
        name_column("product", optional=True),
        TSL_TYPE,
        LIMIT,
        Column("removed", YES_NO, optional=True),
    ],
}
_KEY_LENGTHS: Mapping[Subject, int] = {
    "products": 1,
    "users": 2,
    "capacity": 2,
    "user_groups": 2,
    "limits": 7,
    "old_limits": 5,
}
_NAMES: Mapping[Subject, Iterable[str]] = {
    "products": ["unknown_product", "unknown_product_group", "unknown_assignment_group"],
    "users": ["unknown_participant", "unknown_user", "unknown_user_group"],
}


@dataclass
class EditFile:
    """A file's good rows as edits, with the row number of each, and the problems of its other rows."""

    name: str
    subject: Subject
    edits: list[Any]
    rows: list[int]
    problems: list[Problem]


@in_bulk()
def read_edits(subject: Subject, path: Path, progress: Progress | None = None) -> EditFile:
    """Collects problems instead of raising, so that those of several files can be reported together."""
    file = EditFile(str(path), subject, [], [], [])
    try:
        # The rows of Eurex's product list are longer than its header.
        with open_table(
            path, COLUMNS[subject], progress=progress, long_rows=subject == "products", holds=subject
        ) as table:
            first: dict[tuple[Any, ...], int] = {}
            make, length = EDIT_TYPES[subject]._make, _KEY_LENGTHS[subject]
            if "subgroup" in table.present:
                table.columns["subgroup"] = [name or "" for name in table.columns["subgroup"]]
            if subject == "user_groups":
                table.columns["exists"] = [each is not False for each in table.columns["exists"]]
            table.columns.pop("group_id", None)
            edits = map(make, zip(*table.columns.values(), strict=True))
            for row, edit in zip(table.numbers, edits, strict=True):
                place = first.setdefault(target(edit), len(file.edits))
                if place == len(file.edits):
                    file.edits.append(edit)
                    file.rows.append(row)
                elif differing := _differing(file.edits[place], edit, length):
                    table.refuse(row, differing, f"contradicts row {file.rows[place]}")
    except TableError as error:
        file.problems = error.problems
    return file


def _differing(first: Any, second: Any, key_length: int) -> str | None:
    return next(
        (name for name in first._fields[key_length:] if getattr(first, name) != getattr(second, name)), None
    )


def read_book(paths: Mapping[Subject, Path | None]) -> Book:
    """A firm's own files as a book. Raises one `TableError` for everything that is wrong with them."""
    files = [read_edits(subject, path) for subject in SUBJECTS if (path := paths.get(subject))]
    checked = check(Book(), edits_of(files))
    if problems := problems_of(files, checked):
        raise TableError(problems)
    return checked.after


def edits_of(files: Sequence[EditFile]) -> Edits:
    return Edits(**{file.subject: file.edits for file in files})


def problems_of(files: Sequence[EditFile], checked: Checked) -> list[Problem]:
    """All that is wrong with files whose `edits_of` have been checked."""
    by_subject, rejections = {file.subject: file for file in files}, []
    for subject, place, refusal in checked.rejected:
        file, column = by_subject[subject], refusal.facts.get("field")
        rejections.append((refusal.code, Problem(file.name, file.rows[place], column, refusal.message)))
    return all_problems(files, rejections)


def all_problems(files: Sequence[EditFile], rejections: Iterable[tuple[str, Problem]]) -> list[Problem]:
    """The reader's problems, and those of the checks, which come with their codes.

    If a whole file of names could not be read, the rows that use those names are not reported too.
    """
    excused = {
        code for file in files if file.problems and not file.edits for code in _NAMES.get(file.subject, ())
    }
    read = [problem for file in files for problem in file.problems]
    return read + [problem for code, problem in rejections if code not in excused]
