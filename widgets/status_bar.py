"""The row of key hints."""

from collections.abc import Sequence
from functools import lru_cache

from widgets.text import Line, Span, joined, width_of

Hint = tuple[str, str]
_KEY_NAMES = {" ": "Space", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}
_KEY_NAMES |= {"up": "↑", "down": "↓", "left": "←", "right": "→"}


def key_name(key: str) -> str:
    return _KEY_NAMES.get(key, key if len(key) == 1 else key.title())


def hints(wanted: Sequence[Hint], width: int, always: Sequence[Hint] = ()) -> Line:
    """Pairs of key and label: as many of `wanted` as fit in front of `always`."""
    return _hints(tuple(wanted), width, tuple(always))


@lru_cache(maxsize=16)
def _hints(wanted: tuple[Hint, ...], width: int, always: tuple[Hint, ...]) -> Line:
    while wanted and sum(width_of(hint) + 3 for hint in wanted + always) - 2 > width:
        wanted = wanted[:-1]
    return joined(
        ([Span(key, "key"), Span(f" {label}".rstrip(), "muted")] for key, label in wanted + always), "  "
    )
