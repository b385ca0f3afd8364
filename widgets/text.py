"""Styled text. Nothing here parses markup, and everything shown passes through `safe`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from rich.cells import cell_len, set_cell_size


class Span(NamedTuple):
    """Text in a tone of the theme, such as `bad`. Several tones combine: `bad strong`."""

    text: str
    tone: str = ""


Text: TypeAlias = "str | Span | Sequence[Text]"
Line: TypeAlias = tuple[Span, ...]
Align: TypeAlias = Literal["left", "right", "center"]

_WORDS = re.compile(r"\n| +|[^ \n]+")


def safe(text: str) -> str:
    """Replace whatever could steer a terminal or reorder a line with something visible."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "�" for char in text)


def spans(text: Text) -> Iterable[Span]:
    if isinstance(text, str):
        yield Span(text)
    elif isinstance(text, Span):
        yield text
    else:
        for part in text:
            yield from spans(part)


def line(text: Text) -> Line:
    return tuple(Span(_composed(safe(part)), tone) for part, tone in spans(text) if part)


def _composed(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def plain(text: Text) -> str:
    return "".join(span.text for span in spans(text))


def width_of(text: Text) -> int:
    return sum(cell_len(span.text) for span in line(text))


def tinted(text: Text, tone: str) -> Line:
    """The text on top of a tone, which its own tones override."""
    return tuple(Span(part, f"{tone} {own}" if own else tone) for part, own in spans(text))


def fit(text: Text, width: int, align: Align = "left") -> Line:
    """The text in exactly `width` cells: padded, or cut with an ellipsis."""
    parts = line(text)
    spare = width - sum(cell_len(span.text) for span in parts)
    if spare < 0:
        return _cut(parts, width)
    before = {"left": 0, "right": spare, "center": spare // 2}[align]
    return (*_gap(before), *parts, *_gap(spare - before))


def _gap(width: int) -> Line:
    return (Span(" " * width),) if width else ()


def _cut(parts: Line, width: int) -> Line:
    kept: list[Span] = []
    room = width - 1
    for span in parts if width > 0 else ():
        if cell_len(span.text) > room:
            return (*kept, Span(set_cell_size(span.text, room) + "…", span.tone))
        kept.append(span)
        room -= cell_len(span.text)
    return ()


def spread(left: Text, right: Text, width: int) -> Line:
    """One text at each end of a line. The left one gives way."""
    room = min(width_of(right), width)
    return fit(left, width - room) + fit(right, room)


def joined(parts: Iterable[Text], separator: Text) -> Line:
    shown = [part for part in map(line, parts) if part]
    return line([[separator, part] if index else part for index, part in enumerate(shown)])


def wrap(text: Text, width: int) -> list[Line]:
    """Break at spaces and newlines. Later lines keep the indent of the first."""
    whole = plain(text)
    if "\n" not in whole and width_of(text) <= width:
        return [line(text)]
    width = max(width, 2)
    indent = min(len(whole) - len(whole.lstrip(" ")), width // 2)
    lines: list[list[Span]] = [[]]
    used = 0
    for part, tone in spans(text):
        for word in _WORDS.findall(part):
            for piece in [word] if word == "\n" else _pieces(safe(word), width - indent):
                if piece == "\n" or used + cell_len(piece) > width:
                    lines.append([Span(" " * indent)])
                    used = indent
                    if piece.isspace():
                        continue
                lines[-1].append(Span(piece, tone))
                used += cell_len(piece)
    return [line(parts) for parts in lines]


def _pieces(word: str, width: int) -> Iterable[str]:
    step = width if word.isascii() else max(1, width // 2)
    return [word] if cell_len(word) <= width else (word[at : at + step] for at in range(0, len(word), step))
