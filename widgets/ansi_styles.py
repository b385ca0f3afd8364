"""Styles as the codes that a terminal takes, at the colour depth that it has."""

from collections.abc import Callable
from functools import cache
from typing import Literal

from rich.color import Color, ColorSystem, ColorType
from rich.style import Style

Depth = Literal["16", "256", "truecolor"]

_ATTRIBUTES = {"bold": "1", "dim": "2", "italic": "3", "underline": "4", "reverse": "7", "strike": "9"}
_SEEN_ON_A_BLANK = {"4", "7", "9"}
_CUBE = (0, 95, 135, 175, 215, 255)


class AnsiStyle:
    """SGR codes. `fg` is None for a blank cell, on which any foreground and weight look the same.

    Get one from `_style`, which makes each only once, so that styles are compared by identity.
    """

    def __init__(self, bg: str, fg: str | None, attributes: frozenset[str]) -> None:
        self.bg, self.fg, self.attributes = bg, fg, attributes
        self.blank = self if fg is None or attributes & _SEEN_ON_A_BLANK else _style(bg, None, frozenset())
        # Styles that differ little sort next to each other.
        self.place = f"{bg} {fg is None} {sorted(attributes)} {fg}"


_style: Callable[[str, str | None, frozenset[str]], AnsiStyle] = cache(AnsiStyle)
PLAIN = _style("49", "39", frozenset())
UNKNOWN = _style("", "", frozenset())


@cache
def ansi_style(style: Style | None, depth: Depth) -> AnsiStyle:
    if style is None:
        return PLAIN
    attributes = frozenset(code for name, code in _ATTRIBUTES.items() if getattr(style, name))
    return _style(_code(style.bgcolor, depth, False), _code(style.color, depth, True), attributes)


def _code(color: Color | None, depth: Depth, foreground: bool) -> str:
    color = color or Color.default()
    if depth == "16":
        color = color.downgrade(ColorSystem.STANDARD)
    elif depth == "256" and color.type == ColorType.TRUECOLOR:
        color = Color.from_ansi(_nearest_of_256(color.get_truecolor()))
    return ";".join(color.get_ansi_codes(foreground))


@cache
def _nearest_of_256(wanted: tuple[int, int, int]) -> int:
    """Rich's own choice ignores the grey ramp for tinted greys, and turns a dark theme black and blue."""
    red, green, blue = (min(range(6), key=lambda step: abs(_CUBE[step] - part)) for part in wanted)
    grey = max(0, min(23, round((sum(wanted) / 3 - 8) / 10)))
    candidates = {
        16 + 36 * red + 6 * green + blue: (_CUBE[red], _CUBE[green], _CUBE[blue]),
        232 + grey: (8 + 10 * grey,) * 3,
    }
    return min(
        candidates, key=lambda n: sum((a - b) ** 2 for a, b in zip(candidates[n], wanted, strict=True))
    )


@cache
def change(current: AnsiStyle | None, wanted: AnsiStyle) -> tuple[str, AnsiStyle]:
    """The shortest code that turns the current style into the wanted one, and the resulting style."""
    if wanted.fg is None:
        kept = current if current and current.blank.fg is None else PLAIN
        wanted = _style(wanted.bg, kept.fg, kept.attributes)
    codes = []
    if current is None or current.attributes - wanted.attributes - {"1"}:
        current, codes = PLAIN, ["0"]
    elif "1" in current.attributes - wanted.attributes:
        current, codes = _style(current.bg, current.fg, current.attributes - {"1", "2"}), ["22"]
    codes += sorted(wanted.attributes - current.attributes)
    codes += [new for new, old in ((wanted.fg, current.fg), (wanted.bg, current.bg)) if new and new != old]
    return (f"\x1b[{';'.join(codes)}m" if codes else ""), wanted
