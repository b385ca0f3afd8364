"""Remembers what the terminal shows, and sends only the cells that differ."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import compress, groupby
from operator import ne

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from widgets.terminal.ansi_styles import AnsiStyle, Depth, ansi_style, change

# The second half of a wide character is "".
Cell = tuple[str, AnsiStyle]
Piece = tuple[int, int, Iterable[Segment]]
_UNKNOWN: Cell = ("", AnsiStyle("", ""))
_WORTH_SCROLLING = 4
_WORTH_ERASING = 10


@lru_cache(maxsize=2048)
def _cell(char: str, ansi: AnsiStyle) -> Cell:
    return char, ansi.blank if char == " " else ansi


@lru_cache(maxsize=2048)
def _cells(text: str, style: Style | None, depth: Depth) -> list[Cell]:
    ansi = ansi_style(style, depth)
    cells: list[Cell] = []
    for char in text:
        width = 1 if char.isascii() else cell_len(char)
        if width:
            cells += [_cell(char, ansi), ("", ansi)][:width]
        elif cells and cells[-1][0]:
            cells[-1] = (cells[-1][0] + char, ansi)
    return cells


class Painter:
    def __init__(self, depth: Depth, erases_in_colour: bool = True) -> None:
        self._depth = depth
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
        for x, y, segments in pieces:
            if y < height:
                row = wanted.get(y) or wanted.setdefault(y, self._rows[y].copy())
                for text, style, _ in segments:
                    cells = _cells(text, style, self._depth)
                    row[x : x + len(cells)] = cells
                    x += len(cells)
                del row[width:]
        wanted = {y: row for y, row in wanted.items() if row != self._rows[y]}
        codes = [self._scroll(wanted)] if len(wanted) > _WORTH_SCROLLING else []
        return "".join(codes + [self._paint_row(y, row) for y, row in sorted(wanted.items())])

    def _scroll(self, wanted: dict[int, list[Cell]]) -> str:
        """Have the terminal move a block of lines up or down by one, where that is what happened."""
        for step in (1, -1):
            moved = [
                y in wanted and y + step in wanted and wanted[y] == self._rows[y + step]
                for y in range(len(self._rows))
            ]
            runs = [list(run) for same, run in groupby(range(len(moved)), moved.__getitem__) if same]
            run = max(runs, key=len, default=[])
            if len(run) >= _WORTH_SCROLLING:
                top, bottom = min(run[0], run[0] + step), max(run[-1], run[-1] + step)
                gone, exposed = (top, bottom) if step == 1 else (bottom, top)
                del self._rows[gone]
                self._rows.insert(exposed, [_UNKNOWN] * self._size[0])
                return f"\x1b[{top + 1};{bottom + 1}r\x1b[{exposed + 1}H\x1b{'D' if step == 1 else 'M'}\x1b[r"
        return ""

    def _paint_row(self, y: int, row: list[Cell]) -> str:
        old, self._rows[y] = self._rows[y], row
        codes: list[str] = []
        at: int | None = None
        end = 0
        for x in compress(range(len(row)), map(ne, row, old)):
            cell = row[x]
            if x < end or not cell[0]:
                continue
            if at != x:
                codes.append(f"\x1b[{y + 1};{x + 1}H" if at is None else f"\x1b[{x - at}C")
            code, self._current_style = change(self._current_style, cell[1])
            end = x + 1
            while end < len(row) and row[end] == cell and old[end] != cell:
                end += 1
            if cell[1].fg is None and end - x > _WORTH_ERASING and self._erases_in_colour:
                codes.append(f"{code}\x1b[{end - x}X")
                at = x
            else:
                codes.append(code + cell[0] * (end - x))
                # Terminals disagree on the width of wide and combined characters.
                narrow = len(cell[0]) == 1 and (end == len(row) or row[end][0])
                at = end if narrow else None
        return "".join(codes)
