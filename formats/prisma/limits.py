"""ARP limits from Prisma's `riskLimitUtilization.json`."""

from pathlib import Path

from domain.limit_import import LimitEntry
from formats.prisma.files import LimitRow, read_rows


def read_prisma_limits(path: Path, by_clearer: bool = False) -> list[LimitEntry]:
    """A level that is 0 or absent is not set."""
    return [
        LimitEntry(
            maintainer=row.clearer if by_clearer else row.maintainer,
            member=row.member,
            risk_type=row.limit_type,
            level=level,
            amount=amount,
            place=f"row {number}",
        )
        for number, row in enumerate(read_rows(path, LimitRow), 1)
        for level, amount in enumerate((row.warning_level, row.throttle_level, row.reject_level), 1)
        if amount
    ]
