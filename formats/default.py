"""The groups, contributions and losses files of the default fund."""

from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from domain.default.fund import (
    MAX_DEFAULTERS,
    MAX_GROUPS,
    Contribution,
    Default,
    Fund,
    Group,
    Rank,
    contribution_flaws,
)
from formats.records import records
from formats.tables import EUROS, ID, WHOLE, Column, Problem, Row, TableError, keyword, open_table

_RANK = keyword(Rank, {"juniorized": Rank.JUNIORISED, "seniorized": Rank.SENIORISED})
_GROUP = Column("group", ID, aliases=["liquidation_group"])
_CONTRIBUTIONS = [
    Column("member", ID),
    _GROUP,
    Column("amount", EUROS),
    Column("rank", _RANK, optional=True, default=Rank.STANDARD),
]
_LOSSES = [
    Column("defaulter", ID),
    _GROUP,
    Column("loss", EUROS),
    Column("round", WHOLE, optional=True),
    Column("defaulter_further", EUROS, optional=True, default=Decimal(0)),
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


def read_losses(path: Path, fund: Fund) -> list[list[Default]]:
    """The defaults of each round, the earliest round first."""
    members, groups = set(fund.members()), fund.margins()
    by_defaulter: dict[str, list[Row]] = defaultdict(list)
    with open_table(path, _LOSSES) as table:
        numbered = any(row["round"] not in (None, 1) for row in table.rows)
        for row in table.unique("defaulter", "group", additive=True):
            own = by_defaulter[row["defaulter"]]
            own.append(row)
            if row["defaulter"] not in members:
                table.refuse(row, "defaulter", f"{row['defaulter']} has no contribution")
            elif row["group"] not in groups:
                table.refuse(row, "group", f"unknown group {row['group']}")
            elif numbered and row["round"] is None:
                table.refuse(row, "round", "is blank, while other rows have a round")
            elif numbered and row["round"] != own[0]["round"]:
                table.refuse(row, "round", f"contradicts row {own[0].number}: a member defaults once")
    if not 0 < len(by_defaulter) <= MAX_DEFAULTERS:
        raise TableError([Problem(str(path), None, None, f"must list from 1 to {MAX_DEFAULTERS} defaulters")])
    rounds = defaultdict(list)
    for defaulter, rows in sorted(by_defaulter.items()):
        losses = {row["group"]: row["loss"] for row in rows}
        further = sum((row["defaulter_further"] for row in rows), Decimal(0))
        default = Default(defaulter=defaulter, losses=losses, defaulter_further=further)
        rounds[rows[0]["round"] if numbered else 1].append(default)
    return [rounds[number] for number in sorted(rounds)]


def read_stress_losses(path: Path, fund: Fund) -> list[Default]:
    """A losses file in which the rounds do not matter."""
    return [each for defaults in read_losses(path, fund) for each in defaults]


def _read_groups(path: Path, with_losses: bool) -> tuple[list[Group], dict[str, Decimal]]:
    columns = [_GROUP, Column("margin", EUROS), Column("loss", EUROS, optional=not with_losses)]
    with open_table(path, columns) as table:
        rows = table.unique("group", additive=True)
        if len(rows) > MAX_GROUPS:
            table.refuse(rows[MAX_GROUPS], None, f"there can be {MAX_GROUPS} groups at most")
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
