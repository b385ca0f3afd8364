"""The groups and contributions files of the default fund."""

from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from domain.default.fund import MAX_GROUPS, Contribution, Group, Rank, contribution_flaws
from formats.records import records
from formats.tables import EUROS, ID, Column, Problem, TableError, keyword, open_table
from formats.tables.columns import squeeze

_RANK = keyword(Rank, {"juniorized": Rank.JUNIORISED, "seniorized": Rank.SENIORISED})
_GROUP = Column("group", ID, aliases=["liquidation_group"])
_CONTRIBUTIONS = [
    Column("member", ID),
    _GROUP,
    Column("amount", EUROS),
    Column("rank", _RANK, optional=True, default=Rank.STANDARD),
]


class FundFiles(NamedTuple):
    groups: list[Group]
    losses: dict[str, Decimal]
    contributions: list[Contribution]
    # Without a rank column all are standard, which a misspelt header would bring about unnoticed.
    has_ranks: bool


def read_fund(groups_file: Path, contributions_file: Path, *, with_losses: bool = True) -> FundFiles:
    """Reports the problems of both files together."""
    problems: list[Problem] = []
    groups: list[Group] | None = None
    try:
        groups, losses = _read_groups(groups_file, with_losses)
    except TableError as error:
        problems += error.problems
    try:
        contributions, has_ranks = _read_contributions(contributions_file, groups)
    except TableError as error:
        problems += error.problems
    if problems or groups is None:
        raise TableError(problems)
    return FundFiles(groups, losses, contributions, has_ranks)


def _read_groups(path: Path, with_losses: bool) -> tuple[list[Group], dict[str, Decimal]]:
    columns = [_GROUP, Column("margin", EUROS), Column("loss", EUROS, optional=not with_losses)]
    with open_table(path, columns) as table:
        rows = table.unique("group", additive=True)
        if len(rows) > MAX_GROUPS:
            table.refuse(rows[MAX_GROUPS], None, f"there can be {MAX_GROUPS} groups at most")
        for row in rows:
            # A spreadsheet's last row, which would double the loss.
            if squeeze(row["group"]) in ("total", "grandtotal", "sum", "summe", "gesamt"):
                table.refuse(row, "group", f"{row['group']} is a sum and no group: remove the row")
        groups = [group for _, group in records(table, Group, rows)]
    if not groups:
        raise TableError([Problem(str(path), None, None, "lists no liquidation group")])
    return groups, {row["group"]: row["loss"] for row in rows if row["loss"]}


def _read_contributions(path: Path, groups: list[Group] | None) -> tuple[list[Contribution], bool]:
    with open_table(path, _CONTRIBUTIONS) as table:
        read = records(table, Contribution, table.rows)
        contributions = [contribution for _, contribution in read]
        # Where the groups could not be read, no group is blamed for being unknown.
        known = {each.group for each in groups or contributions}
        for flaw in contribution_flaws(contributions, known):
            table.refuse(read[flaw.row][0], flaw.column, flaw.cause)
    return contributions, "rank" in table.present
