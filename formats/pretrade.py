"""The files of pre-trade limits, positions and prices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from domain.base import field_problems
from domain.calendar import FRANKFURT
from domain.commands import Command
from domain.pretrade.commands import (
    BookDefinition,
    Definition,
    ImportPretradeLimits,
    IntervalDefinition,
    OrderDefinition,
)
from domain.pretrade.orders import COUNTERS
from domain.pretrade.positions import ImportPositions, Position, PositionView
from domain.pretrade.views import LimitView, Page
from domain.prices.models import PriceUpdate
from formats.records import records
from formats.tables import (
    DECIMAL,
    ID,
    SIGNED_DECIMAL,
    SIGNED_WHOLE,
    WHOLE,
    Column,
    Problem,
    Row,
    Table,
    TableError,
    date_time,
    open_table,
    write_table,
)
from formats.tables.columns import Cell, Context
from formats.tables.problems import bad_file, quoted

SCOPE = ("member", "product", "account", "subgroup", "trader")
INTERVAL = ("seconds", "violation_threshold", "max_transactions", "max_lots")
ORDER = ("collar_percent", "max_value", "max_long", "max_short")
HEADER = (*SCOPE, *INTERVAL, *COUNTERS, *ORDER)


def _contract(cell: Cell, context: Context) -> str:
    """A spreadsheet takes 202703 for a number. As `202703.0` or `202 703` it would match no order."""
    name: str = ID(cell, context)
    if re.fullmatch(r"\d{6,8}[.,]0+|\d{2,3}([\s,.']\d{3}){1,2}", name):
        raise ValueError(
            f"{quoted(cell)} is formatted as a number: write it as the gateway does, such as 202703"
        )
    return name


LIMIT_COLUMNS = [
    Column("member", ID, aliases=["participant"]),
    Column("product", ID),
    Column("account", ID, aliases=["account_class"], optional=True),
    Column("subgroup", ID, optional=True),
    Column("trader", ID, optional=True, aliases=["user"]),
    *(Column(name, WHOLE, optional=True) for name in (*INTERVAL, *COUNTERS)),
    *(Column(name, DECIMAL, optional=True) for name in ORDER[:2]),
    *(Column(name, WHOLE, optional=True) for name in ORDER[2:]),
]
POSITION_COLUMNS = [
    Column("member", ID, aliases=["participant"]),
    Column("product", ID),
    Column("account", ID),
    Column("net", SIGNED_WHOLE, aliases=["position", "net_position"]),
    Column("contract", _contract, optional=True),
]
PRICE_COLUMNS = [
    Column("product", ID),
    Column("contract", _contract, optional=True),
    Column("price", SIGNED_DECIMAL),
    Column("at", date_time(FRANKFURT), optional=True),
]

C = TypeVar("C", bound=Command)


@dataclass(frozen=True)
class ImportFile(Generic[C]):
    file: str
    command: C
    rows: Mapping[str, int]
    """The row of each limit or position, by its label."""

    def located(self, problem: Mapping[str, Any]) -> TableError | None:
        """The objections in a server's refusal, each at its row of the file. None if it has none."""
        objections = [
            Problem(self.file, self.rows[each["limit"]], each["field"], each["cause"])
            for each in problem.get("problems", [])
        ]
        return TableError(objections) if objections else None


def read_limits(path: Path | str) -> ImportFile[ImportPretradeLimits]:
    """A row holds an interval limit, a book limit, an order limit, or one of each."""
    found: dict[str, tuple[int, Definition]] = {}
    with open_table(path, LIMIT_COLUMNS) as table:
        for row in table.rows:
            for definition in _definitions(table, row):
                number, first = found.setdefault(definition.label, (row.number, definition))
                if first != definition:
                    column = next(
                        name for name, value in first.values.items() if value != definition.values[name]
                    )
                    table.refuse(row, column, f"contradicts row {number}")
    command = ImportPretradeLimits(
        interval_limits=[each for _, each in found.values() if isinstance(each, IntervalDefinition)],
        book_limits=[each for _, each in found.values() if isinstance(each, BookDefinition)],
        order_limits=[each for _, each in found.values() if isinstance(each, OrderDefinition)],
    )
    return ImportFile(table.file, command, {label: number for label, (number, _) in found.items()})


def write_limits(path: Path | str, limits: Page[LimitView]) -> int:
    if limits.total > len(limits.items):
        raise bad_file(path, f"was not written: {limits.total:,} limits are more than one export takes")
    ordered = sorted(limits.items, key=lambda limit: (limit.scope, limit.limit_type))
    write_table(path, HEADER, ([limit.row.get(name) for name in HEADER] for limit in ordered))
    return len(ordered)


def read_positions(path: Path | str) -> ImportFile[ImportPositions]:
    found: dict[str, tuple[int, Position]] = {}
    with open_table(path, POSITION_COLUMNS) as table:
        for row, position in records(table, Position, table.rows):
            # Two rows could be meant as one position, or as two to add up.
            if (number := found.setdefault(position.label, (row.number, position))[0]) != row.number:
                table.refuse(row, "net", f"gives the position of row {number} again")
    command = ImportPositions(items=[each for _, each in found.values()])
    return ImportFile(table.file, command, {label: number for label, (number, _) in found.items()})


def write_positions(path: Path | str, positions: Sequence[PositionView]) -> int:
    write_table(path, list(PositionView.model_fields), (list(dict(each).values()) for each in positions))
    return len(positions)


def read_prices(path: Path | str) -> list[PriceUpdate]:
    """In the order of the file, so that of two prices without a time the later row holds."""
    with open_table(path, PRICE_COLUMNS) as table:
        return [price for _, price in records(table, PriceUpdate, table.rows)]


def _definitions(table: Table, row: Row) -> Iterator[Definition]:
    kinds: dict[type[Definition], tuple[str, ...]] = {
        IntervalDefinition: INTERVAL,
        BookDefinition: COUNTERS,
        OrderDefinition: ORDER,
    }
    given = {kind: names for kind, names in kinds.items() if any(row[name] is not None for name in names)}
    if not given:
        table.refuse(
            row,
            None,
            f"sets no limit: fill in {', '.join((*INTERVAL[2:], *COUNTERS, *ORDER[:-1]))} or max_short",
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
