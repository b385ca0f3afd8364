"""Files of ARP limits: FIXML, Prisma's JSON, CSV or xlsx."""

from collections.abc import Iterable
from pathlib import Path

from domain.arp.figures import RiskType
from domain.arp.views import LimitView
from domain.base import MAX_BATCH
from domain.limit_import import ImportArpLimits, LimitEntry
from formats.files import first_character
from formats.fixml.limits import read_limits
from formats.prisma.limits import read_prisma_limits
from formats.tables import CURRENCY, MEMBER_ID, MONEY, WHOLE, YES_NO, Column, keyword, read_table, write_table
from formats.tables.columns import Cell, Context
from formats.tables.problems import bad_file
from formats.tables.reader import read_bytes

_LEVELS = (1, 2, 3)
_NAMED_LEVEL = keyword(
    _LEVELS,
    {f"{prefix}{level}": level for prefix in ("L", "level") for level in _LEVELS}
    | {"warning": 1, "slowdown": 2, "halt": 3},
)


def _level(cell: Cell, context: Context) -> int:
    """`2`, `2.0`, `L2`, `Level 2` or `Slowdown`."""
    level: int = _NAMED_LEVEL(str(WHOLE(cell, context)) if str(cell)[0].isdigit() else cell, context)
    return level


COLUMNS = [
    Column("maintainer", MEMBER_ID),
    Column("member", MEMBER_ID),
    Column("risk_type", keyword(RiskType), aliases=["limit_type", "type"]),
    Column("level", _level, aliases=["limit_level"]),
    Column("amount", MONEY, aliases=["limit", "threshold"]),
    Column("currency", CURRENCY, optional=True),
    Column("delay_ms", WHOLE, optional=True),
    Column("delete_orders", YES_NO, optional=True),
]


def read_limit_file(path: Path, *, by_clearer: bool = False) -> list[LimitEntry]:
    """With `by_clearer`, a limit's maintainer is the clearer that the file names for it."""
    match first_character(path):
        case "<":
            return read_limits(str(path), read_bytes(path), by_clearer)
        case "[" | "{":
            return read_prisma_limits(path, by_clearer)
        case _:
            source = "clearer" if by_clearer else "maintainer"
            rows = read_table(path, [Column(source, MEMBER_ID), *COLUMNS[1:]])
            return [LimitEntry(maintainer=row.pop(source), **row, place=f"row {row.number}") for row in rows]


def draft_from(path: Path, maintainer: str | None = None, *, by_clearer: bool = False) -> ImportArpLimits:
    """`maintainer` replaces the file's own, for limits that someone else kept so far."""
    limits = read_limit_file(path.expanduser(), by_clearer=by_clearer)
    if not limits:
        raise bad_file(path, "holds no limits")
    if len(limits) > MAX_BATCH:
        raise bad_file(path, f"holds {len(limits):,} limits, and one import takes {MAX_BATCH:,}: split it")
    if maintainer:
        limits = [LimitEntry.model_validate(vars(entry) | {"maintainer": maintainer}) for entry in limits]
    return ImportArpLimits(limits=limits, source=path.name[:200])


def write_limit_table(path: Path, limits: Iterable[LimitView]) -> None:
    names = [column.name for column in COLUMNS]
    write_table(path, names, ([getattr(limit, name) for name in names] for limit in limits))
