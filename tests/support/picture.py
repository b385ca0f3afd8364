"""The console's screen as an SVG, for snapshots and for the manual."""

import re
from html import escape

from rich.cells import cell_len
from rich.terminal_theme import TerminalTheme
from textual.strip import Strip

CELL_WIDTH, CELL_HEIGHT, MARGIN = 9, 17, 8
FONT = "font:14.95px 'DejaVu Sans Mono',Menlo,Consolas,monospace;white-space:pre"
_DARK = [(170 * (n & 1), 85 * (n & 2), 170 * (n >> 2)) for n in range(8)]
VGA = TerminalTheme((0, 0, 0), (210, 210, 210), _DARK, [tuple(part + 85 for part in rgb) for rgb in _DARK])
_WORDS = re.compile(r"\S+(?: \S+)*")


def strips_of(app):
    return [Strip.join(parts).simplify() for parts in app.render_screen().strips]


def _colours(style):
    ink = style.color.get_truecolor(VGA) if style.color else VGA.foreground_color
    paper = style.bgcolor.get_truecolor(VGA, False) if style.bgcolor else VGA.background_color
    ink = "#777777" if style.dim else ink.hex
    return (paper.hex, ink) if style.reverse else (ink, paper.hex)


def svg_of(app):
    width, height = app.size.width * CELL_WIDTH + 2 * MARGIN, app.size.height * CELL_HEIGHT + 2 * MARGIN
    background = _colours(app.renderer.style(""))[1]
    papers, texts, classes = [], [], {}
    for row, strip in enumerate(strips_of(app)):
        x, y = MARGIN, MARGIN + row * CELL_HEIGHT
        for text, style, _ in strip:
            (ink, paper), length = _colours(style), cell_len(text) * CELL_WIDTH
            if paper != background:
                papers.append(f'<path d="M{x} {y}h{length}v{CELL_HEIGHT}H{x}" fill="{paper}"/>')
            if style.underline:
                papers.append(f'<path d="M{x} {y + CELL_HEIGHT - 2}h{length}v1H{x}" fill="{ink}"/>')
            look = f"fill:{ink}" + ";font-weight:bold" * bool(style.bold)
            for words in _WORDS.finditer(text):
                start = x + cell_len(text[: words.start()]) * CELL_WIDTH
                texts.append(
                    f'<text class="{classes.setdefault(look, f"c{len(classes)}")}" x="{start}" y="{y + 13}" '
                    f'textLength="{cell_len(words[0]) * CELL_WIDTH}">{escape(words[0])}</text>'
                )
            x += length
    rules = "".join(f".{name}{{{look}}}" for look, name in classes.items())
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}">',
            f"<style>text{{{FONT}}}{rules}</style>",
            f'<rect width="{width}" height="{height}" rx="6" fill="{background}"/>',
            *papers,
            *texts,
            "</svg>\n",
        ]
    )
