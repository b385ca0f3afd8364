"""Styled text. Nothing here parses markup, and everything shown passes through `safe`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias

from rich.cells import cell_len, set_cell_size


class Span(NamedTuple):
    """Text in a tone of the theme, such as `bad`. Several tones combine: `bad strong`."""

    text: str
    tone: str = ""


Text: TypeAlias = "str | Span | Sequence[Text]"
Line: TypeAlias = tuple[Span, ...]
Align: TypeAlias = Literal["left", "right", "center"]

_REMEMBERED = 2_048
_WORDS = re.compile(r"\n| +|[^ \n]+")
_BILLIONS = re.compile(r"(?<![\d,.])\d{1,3}(,\d{3}){3,}(\.\d+)?(?![\d,])")


def safe(text: str) -> str:
    """Replace whatever could steer a terminal or reorder a line with something visible."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "�" for char in text)


def spans(text: Text) -> list[Span]:
    if isinstance(text, str):
        return [Span(text)]
    if isinstance(text, Span):
        return [text]
    found: list[Span] = []
    for part in text:
        if type(part) is Span:
            found.append(part)
        else:
            found += spans(part)
    return found


def line(text: Text) -> Line:
    return _measured(tuple(spans(text)))[0]


# Most of a screen is the same from one key to the next, so measuring and fitting are remembered.
@lru_cache(maxsize=_REMEMBERED)
def _measured(parts: Line) -> tuple[Line, int]:
    cleaned = tuple(_cleaned(span) for span in parts if span.text)
    return cleaned, cell_len("".join([span.text for span in cleaned]))


def _cleaned(span: Span) -> Span:
    if span.text.isascii() and span.text.isprintable():
        return span
    return Span(unicodedata.normalize("NFC", safe(span.text)), span.tone)


def plain(text: Text) -> str:
    return "".join([span.text for span in spans(text)])


def width_of(text: Text) -> int:
    return _measured(tuple(spans(text)))[1]


def tinted(text: Text, tone: str) -> Line:
    """The text on top of a tone, which its own tones override."""
    return tuple([Span(part, f"{tone} {own}" if own else tone) for part, own in spans(text)])


def fit(text: Text, width: int, align: Align = "left") -> Line:
    """The text in exactly `width` cells: padded, or else with billions abbreviated and then cut."""
    return _fitted(tuple(spans(text)), width, align)


@lru_cache(maxsize=_REMEMBERED)
def _fitted(text: Line, width: int, align: Align) -> Line:
    parts, used = _measured(text)
    if used > width:
        parts, used = _measured(tuple(Span(_BILLIONS.sub(_in_billions, part), tone) for part, tone in parts))
    if used > width:
        return _cut(parts, width)
    before = {"left": 0, "right": width - used, "center": (width - used) // 2}[align]
    return (*_gap(before), *parts, *_gap(width - used - before))


def _in_billions(number: re.Match[str]) -> str:
    return f"{float(number[0].replace(',', '')) / 1e9:,.2f} bn"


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
    """One text at each end of a line. The left one is cut if room is short."""
    room = min(width_of(right), width)
    return fit(left, width - room) + fit(right, room)


def joined(parts: Iterable[Text], separator: Text) -> Line:
    between, whole = line(separator), list[Span]()
    for part in filter(None, map(line, parts)):
        whole += between + part if whole else part
    return tuple(whole)


def wrap(text: Text, width: int) -> list[Line]:
    """Break at spaces and newlines. Later lines keep the indent of the first."""
    return list(_wrapped(tuple(spans(text)), width))


@lru_cache(maxsize=256)
def _wrapped(text: Line, width: int) -> list[Line]:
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
    return [line(_merged(parts)) for parts in lines]


def _merged(parts: Iterable[Span]) -> Line:
    return tuple(
        Span("".join(span.text for span in run), tone) for tone, run in groupby(parts, lambda span: span.tone)
    )


def _pieces(word: str, width: int) -> Iterable[str]:
    step = width if word.isascii() else max(1, width // 2)
    return [word] if cell_len(word) <= width else (word[at : at + step] for at in range(0, len(word), step))
