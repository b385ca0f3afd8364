"""The file of pre-trade limits. A row holds an interval limit, a book limit, or one of each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from domain.base import field_problems
from domain.pretrade.commands import BookDefinition, Definition, ImportPretradeLimits, IntervalDefinition
from domain.pretrade.orders import COUNTERS
from domain.pretrade.views import LimitView, Page
from formats.tables import ID, WHOLE, Column, Problem, Row, Table, TableError, open_table, write_table
from formats.tables.problems import bad_file

SCOPE = ("member", "product", "account", "subgroup", "trader")
INTERVAL = ("seconds", "violation_threshold", "max_transactions", "max_lots")
HEADER = (*SCOPE, *INTERVAL, *COUNTERS)

_COLUMNS = [
    Column("member", ID, aliases=["participant"]),
    Column("product", ID),
    Column("account", ID, aliases=["account_class"]),
    Column("subgroup", ID, optional=True),
    Column("trader", ID, optional=True, aliases=["user"]),
    *(Column(name, WHOLE, optional=True) for name in (*INTERVAL, *COUNTERS)),
]


@dataclass(frozen=True)
class LimitFile:
    file: str
    command: ImportPretradeLimits
    rows: Mapping[str, int]
    """The row of each limit, by its label."""

    def located(self, problem: Mapping[str, Any]) -> TableError | None:
        """The objections in a server's refusal, each at its row of the file. None if it has none."""
        objections = [
            Problem(self.file, self.rows[each["limit"]], each["field"], each["cause"])
            for each in problem.get("problems", [])
        ]
        return TableError(objections) if objections else None


def read_limits(path: Path | str) -> LimitFile:
    found: dict[str, tuple[int, Definition]] = {}
    with open_table(path, _COLUMNS) as table:
        for row in table.rows:
            for definition in _definitions(table, row):
                number, first = found.setdefault(definition.label, (row.number, definition))
                if first != definition:
                    column = next(name for name, value in first.values.items() if value != row[name])
                    table.refuse(row, column, f"contradicts row {number}")
    command = ImportPretradeLimits(
        interval_limits=[each for _, each in found.values() if isinstance(each, IntervalDefinition)],
        book_limits=[each for _, each in found.values() if isinstance(each, BookDefinition)],
    )
    return LimitFile(table.file, command, {label: number for label, (number, _) in found.items()})


def write_limits(path: Path | str, limits: Page[LimitView]) -> int:
    if limits.total > len(limits.items):
        raise bad_file(path, f"was not written: {limits.total:,} limits are more than one export takes")
    ordered = sorted(limits.items, key=lambda limit: (limit.scope, limit.limit_type))
    write_table(path, HEADER, ([limit.row.get(name) for name in HEADER] for limit in ordered))
    return len(ordered)


def _definitions(table: Table, row: Row) -> Iterator[Definition]:
    kinds: dict[type[Definition], tuple[str, ...]] = {IntervalDefinition: INTERVAL, BookDefinition: COUNTERS}
    given = {kind: names for kind, names in kinds.items() if any(row[name] is not None for name in names)}
    if not given:
        table.refuse(
            row, None, f"sets no limit: fill in {', '.join((*INTERVAL[2:], *COUNTERS[:-1]))} or vega_short"
        )
    problems: dict[tuple[str, str], None] = {}
    for kind, names in given.items():
        try:
            definition = kind(**{name: row[name] for name in (*SCOPE, *names) if row[name] is not None})
        except ValidationError as error:
            problems |= dict.fromkeys(field_problems(error))
            continue
        if problem := definition.problem():
            problems[problem] = None
        else:
            yield definition
    for column, cause in problems:
        table.refuse(row, column or "trader", cause)
