"""A folder's members, with what a firm's own list tends to leave out: the firm itself, and currencies."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from domain.admin.commands import SetMember
from formats.folder.contents import COLUMNS, Contents
from formats.reading import warn
from formats.records import records
from formats.tables import Problem, Row, Table, TableError, open_table
from formats.tables.problems import some


def read_members(
    path: Path, firm: str | None, currencies: Mapping[str, str], currency: str | None
) -> tuple[list[tuple[int, SetMember]], list[Problem]]:
    """The good members with their rows, clearers first, and the problems of the others.

    A clearer's currency is the file's, else that of its figures in `currencies`, else `currency`.
    """
    members = []
    try:
        with open_table(path, COLUMNS[Contents.MEMBERS], holds="members") as table:
            rows = table.unique("member")
            _settle_clearers(table, rows, firm)
            rows += _unlisted_clearers(table, rows)
            _settle_currencies(rows, currencies, currency)
            _require_currencies(table, rows)
            for row in rows:
                row["name"] = row["name"] or row["member"]
            # Without its clearer, a client would be refused once more, for a cause that is not its own.
            settled = {row["member"] for row in rows if row["clearer"] or row["currency"]}
            whole = [row for row in rows if (row["clearer"] or row["member"]) in settled]
            members = [(row.number, member) for row, member in records(table, SetMember, whole)]
    except TableError as error:
        problems = error.problems
    else:
        problems = [] if members else [Problem(str(path), None, None, "lists no member")]
    return sorted(members, key=lambda each: each[1].clearer is not None), problems


def _settle_clearers(table: Table, rows: list[Row], firm: str | None) -> None:
    names_none = not any(row["clearer"] for row in rows)
    if names_none and not firm and len(rows) > 1:
        warn(
            table.file,
            "names no clearer, so each member clears for itself; "
            "if they are your clients, give --firm with your own ID",
        )
    for row in rows:
        clearer = firm if names_none else row["clearer"]
        row["clearer"] = None if clearer == row["member"] else clearer
        if firm and (row["clearer"] or row["member"]) != firm:
            role = f"cleared by {row['clearer']}" if row["clearer"] else "a clearer"
            table.refuse(row, "clearer", f"{row['member']} is {role}, but the firm is {firm}")


def _unlisted_clearers(table: Table, rows: list[Row]) -> list[Row]:
    listed, added = {row["member"] for row in rows}, []
    for row in rows:
        if row["clearer"] and row["clearer"] not in listed:
            listed.add(row["clearer"])
            warn(table.file, f"{row['clearer']} has no row, so it is added as the clearer")
            added.append(Row(member=row["clearer"], name=None, clearer=None, currency=None))
            added[-1].number = row.number
    return added


def _settle_currencies(rows: list[Row], currencies: Mapping[str, str], currency: str | None) -> None:
    families: dict[str, list[Row]] = {}
    for row in rows:
        families.setdefault(row["clearer"] or row["member"], []).append(row)
    for row in rows:
        if not row["clearer"] and not row["currency"]:
            family = families[row["member"]]
            known: list[Any] = [each["currency"] for each in family]
            known += [currencies.get(each["member"]) for each in family]
            row["currency"] = next(filter(None, known), currency)


def _require_currencies(table: Table, rows: list[Row]) -> None:
    lacking = [row for row in rows if not row["clearer"] and not row["currency"]]
    if lacking and len(rows) > 1 and not any(row["clearer"] for row in rows):
        cause = (
            "does not say who clears these members: if they are your clients, give --firm with your own ID. "
            f"As clearers, {some([row['member'] for row in lacking])} would need a currency"
        )
        if len(lacking) == len(rows):
            cause += ". The firm needs one too: add that column, or give --currency"
        table.problems.append(Problem(table.file, None, None, cause))
        return
    for row in lacking:
        cause = f"{row['member']} is taken for a clearer, and needs one: add this column, or give --currency"
        table.refuse(row, "currency", cause)
