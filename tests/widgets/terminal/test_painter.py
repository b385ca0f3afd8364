from random import Random

import pyte
import pytest
from rich.segment import Segment
from rich.style import Style

from widgets.cells import cells_of
from widgets.terminal.painter import Painter

WIDTH, HEIGHT = 30, 9
STYLES = [
    Style.parse(text)
    for text in (
        "red on blue",
        "bold green on blue",
        "red on black",
        "reverse red on black",
        "underline bold white on black",
    )
]
TEXTS = ["a", "bb", " ", " " * 14, "─│", "漢"]


def padded(segments):
    return Segment.adjust_line_length(segments, WIDTH, STYLES[0])


def random_rows(random):
    return [
        padded([Segment(random.choice(TEXTS), random.choice(STYLES)) for _ in range(6)])
        for _ in range(HEIGHT + 2)
    ]


def paint(painter, rows, depth="16"):
    return painter.paint((WIDTH, HEIGHT), [(0, y, cells_of(row, depth)) for y, row in enumerate(rows)])


def seen_after(codes):
    screen = pyte.Screen(WIDTH, HEIGHT)
    pyte.Stream(screen).feed("\x1b[?7l" + codes)
    cells = [screen.buffer[y][x] for y in range(HEIGHT) for x in range(WIDTH)]
    return [cell.bg if cell.data == " " and not (cell.reverse or cell.underscore) else cell for cell in cells]


@pytest.mark.parametrize("seed", range(12))
def test_painting_differences_leaves_what_painting_afresh_would(seed):
    random = Random(seed)
    first, rows, offsets = random_rows(random), random_rows(random), random.choices([0, 1, 2], k=seed % 4)
    painter = Painter()
    frames = [first, *(rows[offset:] for offset in [1, *offsets])]
    codes = "".join(paint(painter, frame) for frame in frames)
    assert seen_after(codes) == seen_after(paint(Painter(erases_in_colour=False), frames[-1]))


def numbered(first):
    return [padded([Segment(str(number) * 20, STYLES[0])]) for number in range(first, first + HEIGHT)]


def test_only_what_changed_is_sent():
    painter, rows = Painter(), numbered(0)
    paint(painter, rows)
    assert paint(painter, rows) == ""
    rows[2] = padded([Segment("22x" + "2" * 17, STYLES[0])])
    assert paint(painter, rows) == "\x1b[3;3Hx"


def test_scrolling_by_a_line_sends_one_line():
    painter = Painter()
    paint(painter, numbered(0))
    assert len(paint(painter, numbered(1))) < 2 * WIDTH


@pytest.mark.parametrize(
    ("depth", "code"), [("truecolor", "38;2;16;20;27"), ("256", "38;5;233"), ("16", "0;30m")]
)
def test_colours_are_sent_at_the_terminals_depth(depth, code):
    assert code in paint(Painter(), [[Segment("x", Style(color="#10141b"))]], depth)
