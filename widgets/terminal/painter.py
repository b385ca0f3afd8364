"""Remembers what the terminal shows, and sends only the cells that differ."""

from collections.abc import Iterable, Sequence
from itertools import compress, groupby
from operator import attrgetter, ne
from typing import NamedTuple

from widgets.ansi_styles import UNKNOWN, AnsiStyle, change
from widgets.cells import Cell

# Cells, and the x and y of the first.
Piece = tuple[int, int, Sequence[Cell]]
_UNKNOWN: Cell = ("", UNKNOWN)
_WORTH_SCROLLING = 4
_WORTH_ERASING = 10
# Moving the cursor costs four bytes or more, so a shorter gap is written over.
_WORTH_SKIPPING = 4
_WORTH_LINE_FEEDS = 2


class Run(NamedTuple):
    """Neighbouring cells that one style can paint."""

    y: int
    x: int
    end: int
    text: str
    style: AnsiStyle
    # Terminals disagree on the width of wide and combined characters, so the cursor is placed after one.
    is_narrow: bool = True


class Painter:
    def __init__(self, erases_in_colour: bool = True) -> None:
        self._erases_in_colour = erases_in_colour
        self._size = (0, 0)
        self.forget()

    def forget(self) -> None:
        """Assume nothing about the screen, so that whatever is painted next is sent whole."""
        width, height = self._size
        self._rows = [[_UNKNOWN] * width for _ in range(height)]
        self._current_style: AnsiStyle | None = None

    def paint(self, size: tuple[int, int], pieces: Iterable[Piece]) -> str:
        """The codes that put each piece at its x and y."""
        if size != self._size:
            self._size = size
            self.forget()
        width, height = size
        wanted: dict[int, list[Cell]] = {}
        for x, y, cells in pieces:
            if y < height:
                row = wanted.get(y) or wanted.setdefault(y, self._rows[y].copy())
                row[x : x + len(cells)] = cells
                del row[width:]
        wanted = {y: row for y, row in wanted.items() if row != self._rows[y]}
        codes = [self._scroll(wanted)] if len(wanted) > _WORTH_SCROLLING else []
        runs: list[Run] = []
        for y, row in sorted(wanted.items()):
            runs += _runs(y, self._rows[y], row)
            self._rows[y] = row
        # Changing the style costs more than moving the cursor. A whole new screen still goes out from the
        # top, because on a slow line it would otherwise appear colour by colour.
        if len(wanted) <= height * 2 // 3:
            runs.sort(key=attrgetter("style.place"))
            # Starting with the style that the last paint ended on saves one change.
            if runs and runs[-1].style is self._current_style:
                runs.sort(key=attrgetter("style.place"), reverse=True)
        return "".join(codes + self._paint_runs(runs))

    def _scroll(self, wanted: dict[int, list[Cell]]) -> str:
        """Have the terminal move a block of lines up or down by one, where that is what happened."""
        for step in (1, -1):
            moved = [y for y in sorted(wanted) if y + step in wanted and wanted[y] == self._rows[y + step]]
            # Within a block of neighbours, a line's number and its place in the list rise together.
            blocks = groupby(enumerate(moved), lambda pair: pair[1] - pair[0])
            run = max(([y for _, y in block] for _, block in blocks), key=len, default=[])
            if len(run) >= _WORTH_SCROLLING:
                top, bottom = min(run[0], run[0] + step), max(run[-1], run[-1] + step)
                gone, exposed = (top, bottom) if step == 1 else (bottom, top)
                del self._rows[gone]
                self._rows.insert(exposed, [_UNKNOWN] * self._size[0])
                return f"\x1b[{top + 1};{bottom + 1}r\x1b[{exposed + 1}H\x1b{'D' if step == 1 else 'M'}\x1b[r"
        return ""

    def _paint_runs(self, runs: list[Run]) -> list[str]:
        codes: list[str] = []
        at: tuple[int, int] | None = None
        for y, x, end, text, style, is_narrow in runs:
            code, self._current_style = change(self._current_style, style)
            erases = style.fg is None and end - x > _WORTH_ERASING and self._erases_in_colour
            codes.append(_move(at, y, x) + code + (f"\x1b[{end - x}X" if erases else text))
            at = (y, x) if erases else (y, end) if is_narrow else None
        return codes


def _move(at: tuple[int, int] | None, y: int, x: int) -> str:
    """The shortest code that takes the cursor from one y and x, if those are known, to another."""
    if at is None or not 0 <= y - at[0] <= _WORTH_LINE_FEEDS:
        return f"\x1b[{y + 1};{x + 1}H"
    if y == at[0] and x >= at[1]:
        return f"\x1b[{x - at[1]}C" if x > at[1] else ""
    # The column is always given, because on some systems a line feed also returns the carriage.
    return "\n" * (y - at[0]) + f"\x1b[{x + 1}G"


def _runs(y: int, old: list[Cell], row: list[Cell]) -> list[Run]:
    """The cells that differ. A run also takes in blanks on its background, and short gaps."""
    runs: list[Run] = []
    start, end, text, style, blanks = 0, 0, "", UNKNOWN, 0
    for x in compress(range(len(row)), map(ne, row, old)):
        char, own = row[x]
        if not char:
            continue
        # The commonest case comes first: one more letter of a word.
        if x == end and own is style and text and char != " " and char.isascii():
            text, end, blanks = text + char, x + 1, 0
            continue
        is_narrow = len(char) == 1 and (x + 1 == len(row) or bool(row[x + 1][0]))
        # A long row of blanks becomes a run of its own, which can be erased.
        if (
            text
            and is_narrow
            and x - end < _WORTH_SKIPPING
            and (style.fg is None or blanks <= _WORTH_ERASING)
        ):
            if (
                style.fg is None
                and own.fg is not None
                and own.blank is style
                and end - start <= _WORTH_ERASING
            ):
                style = own
            if (own is style or own is style.blank) and (x == end or _can_cover(row[end:x], style)):
                text += char if x == end else "".join([cell[0] for cell in row[end : x + 1]])
                end, blanks = x + 1, blanks + 1 if char == " " else 0
                continue
        if text:
            runs.append(Run(y, start, end, text, style))
        start, end, text, style, blanks = x, x + 1, char, own, 0
        if not is_narrow:
            runs.append(Run(y, start, end, text, style, is_narrow=False))
            text = ""
    return [*runs, Run(y, start, end, text, style)] if text else runs


def _can_cover(cells: list[Cell], style: AnsiStyle) -> bool:
    return all(len(char) == 1 and char.isascii() and own in (style, style.blank) for char, own in cells)
