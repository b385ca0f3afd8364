"""How much room the database has left."""

from domain.base import Model

GB = 10**9


class Storage(Model):
    is_low: bool
    # Only the house is told these. The free space is also None where the server cannot know it.
    used_bytes: int | None = None
    free_bytes: int | None = None


def in_gb(count: float) -> str:
    return f"{count / GB:,.2f} GB"
