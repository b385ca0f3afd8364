"""The row of key hints."""

from collections.abc import Sequence

from widgets.text import Line, Span, joined, width_of

Hint = tuple[str, str]
_KEY_NAMES = {" ": "Space", "escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}
_KEY_NAMES |= {"up": "↑", "down": "↓", "left": "←", "right": "→"}


def key_name(key: str) -> str:
    return _KEY_NAMES.get(key, key if len(key) == 1 else key.title())


def hints(wanted: Sequence[Hint], width: int, always: Sequence[Hint] = ()) -> Line:
    """Pairs of key and label: as many of `wanted` as fit in front of `always`."""
    shown = list(wanted)
    while shown and sum(width_of(hint) + 3 for hint in (*shown, *always)) - 2 > width:
        shown.pop()
    return joined(([Span(key, "key"), Span(f" {label}", "muted")] for key, label in (*shown, *always)), "  ")
