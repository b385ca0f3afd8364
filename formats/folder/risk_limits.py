"""A folder's risk limits: a row for each limit, or a row for each client with a column for each level."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from domain.limit_import import LimitEntry
from formats.files import first_character
from formats.folder.contents import COLUMNS, Contents, columns_of_levels
from formats.folder.limit_headers import LEVEL_NAMES, LimitHeader
from formats.limit_files import read_limit_file
from formats.reading import warn
from formats.tables import MONEY, Column, Problem, Row, Table, TableError, open_table
from formats.tables.problems import quoted, some

ADVICE = (
    "head it like 'TMR Warning', 'TMR Slowdown' or 'TMR Halt', "
    "or give each limit a row with the columns member, risk_type, level and amount"
)


def read_risk_limits(file: Path, clearers: Mapping[str, str | None]) -> Iterator[LimitEntry]:
    """Yields the limits of the good rows, and then raises `TableError` for the others."""
    if first_character(file) in ("<", "["):
        yield from read_limit_file(file)
        return
    headers, faults = columns_of_levels(file)
    if faults:
        raise TableError(Problem(str(file), None, None, f"{fault}: {ADVICE}") for fault in faults)
    if headers:
        yield from _read_by_level(file, headers, clearers)
        return
    with open_table(file, COLUMNS[Contents.RISK_LIMITS], holds="limits") as table:
        for row in _maintained(table, clearers):
            yield LimitEntry(**row, place=f"row {row.number}")


def _maintained(table: Table, clearers: Mapping[str, str | None]) -> list[Row]:
    """A limit without a maintainer is its member's clearer's."""
    for row in table.rows:
        row["maintainer"] = row["maintainer"] or clearers.get(row["member"]) or row["member"]
    return table.unique("maintainer", "member", *table.present.intersection(["risk_type", "level"]))


def _read_by_level(
    file: Path, headers: list[LimitHeader], clearers: Mapping[str, str | None]
) -> Iterator[LimitEntry]:
    amounts = {f"{each.risk_type or ''} {LEVEL_NAMES[each.level]}".strip(): each for each in headers}
    in_headers = {"level", "amount", *["risk_type"] * bool(headers[0].risk_type)}
    columns = [column for column in COLUMNS[Contents.RISK_LIMITS] if column.name not in in_headers]
    columns += [Column(name, MONEY, aliases=[each.text], blank=True) for name, each in amounts.items()]
    with open_table(file, columns, holds="limits") as table:
        for name, each in amounts.items():
            warn(file, f"column {quoted(each.text)} is taken as the {name} limit (level {each.level})")
        rows = _maintained(table, clearers)
        for setting, level in (("delay_ms", 2), ("delete_orders", 3)):
            names = [name for name, each in amounts.items() if each.level == level]
            if idle := [row.number for row in rows if row[setting] and all(row[n] is None for n in names)]:
                lacking = f"the rows that set no {LEVEL_NAMES[level]}"
                warn(file, f"column {setting} is not used in {lacking}: {some(idle)}")
        yield from [
            LimitEntry(
                maintainer=row["maintainer"],
                member=row["member"],
                risk_type=each.risk_type or row["risk_type"],
                level=each.level,
                amount=row[name],
                currency=row["currency"],
                delay_ms=row["delay_ms"] if each.level == 2 else None,
                delete_orders=row["delete_orders"] if each.level == 3 else None,
                place=f"row {row.number}",
            )
            for row in rows
            for name, each in amounts.items()
            if row[name] is not None
        ]
