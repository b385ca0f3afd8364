"""Bytes from the terminal, turned into keys and mouse reports however they are cut up or delayed."""

import re
from codecs import getincrementaldecoder
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

ESCAPE_WAIT = 0.08
STRAGGLER_WAIT = 2.0
# Says that the last `escape` was really the start of the key that follows.
NOT_ESCAPE = "not-escape"

_ESC, _PASTE_START, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(r"\x1b(\[\[[A-E]|\[(?!\[)[0-?]*[ -/]*[@-~]|O[A-DFHMP-S])")
_BEGINNING = re.compile(r"\x1b(\[\[?|\[M[^\x1b]{0,2}|\[[0-?]{1,32}[ -/]?|O)?")
# The encodings of a mouse report: X10 with its UTF-8 variant, SGR, and rxvt's.
_MOUSE = re.compile(
    r"\x1b\[(?:M(?P<x10>[^\x1b]{0,3})|(?P<sgr><?)(?P<numbers>\d{1,6};\d{1,6};\d{1,6})(?P<final>[Mm]))"
)
_WHEEL = {64: -1, 65: 1}
_MODIFIERS = 4 | 8 | 16
_CONTROLS = {
    "\r": "enter",
    "\n": "enter",
    "\t": "tab",
    "\x7f": "backspace",
    "\b": "backspace",
    _ESC: "escape",
}


@dataclass(frozen=True)
class Pasted:
    text: str


@dataclass(frozen=True)
class Mouse:
    """A press of the left button, or a turn of the wheel up (-1) or down (1). Cells count from 0."""

    x: int
    y: int
    wheel: int = 0


Input: TypeAlias = str | Pasted | Mouse


def _mouse(report: re.Match[str]) -> list[Input]:
    if report["numbers"]:
        button, x, y = map(int, report["numbers"].split(";"))
        button -= 0 if report["sgr"] else 32
    elif len(report["x10"]) == 3:
        # A byte that is not UTF-8 arrives as a surrogate.
        button, x, y = (ord(char) % 0xDC00 - 32 for char in report["x10"])
    else:
        return []
    button &= ~_MODIFIERS
    wanted = report["final"] != "m" and (button == 0 or button in _WHEEL) and x > 0 and y > 0
    return [Mouse(x - 1, y - 1, _WHEEL.get(button, 0))] if wanted else []


def _pasted(text: str) -> Pasted:
    return Pasted(text.encode(errors="ignore").decode())


@lru_cache(maxsize=256)
def _name(sequence: str) -> str | None:
    if sequence in _CONTROLS or sequence.isprintable():
        return _CONTROLS.get(sequence, sequence)
    from widgets.terminal.textual_internals import key_for_sequence

    return key_for_sequence(sequence) or (" " if sequence.isspace() else None)


class Keyboard:
    """Call `feed` with the bytes read. If `timeout` is set and passes with no more bytes, call `give_up`."""

    def __init__(self) -> None:
        self._decode = getincrementaldecoder("utf-8")("surrogateescape").decode
        self._pending = ""
        self._escaped_at: float | None = None
        self._straggling = False

    @property
    def timeout(self) -> float | None:
        if not self._pending:
            return None
        return ESCAPE_WAIT if self._pending == _ESC else STRAGGLER_WAIT

    def feed(self, data: bytes, now: float) -> list[Input]:
        text = self._decode(data)
        if text and self._escaped_at is not None:
            # A slow line may deliver the rest of an arrow key long after its ESC was taken for Escape.
            self._straggling = now - self._escaped_at < STRAGGLER_WAIT and text[0] in "[O"
            self._pending = _ESC if self._straggling else ""
            self._escaped_at = None
        self._pending += text
        return self._drain()

    def give_up(self, now: float) -> list[Input]:
        pending, straggling = self._pending, self._straggling
        self._pending, self._straggling = "", False
        if pending == _ESC:
            self._escaped_at = now
            return ["escape"]
        if pending.startswith(_PASTE_START):
            return [_pasted(pending.removeprefix(_PASTE_START))]
        return list(pending[1:]) if straggling and not pending.startswith(("\x1b[M", "\x1b[<")) else []

    def _drain(self) -> list[Input]:
        keys: list[Input] = []
        text, at = self._pending, 0
        while at < len(text) and not _BEGINNING.fullmatch(text, at):
            if text.startswith(_PASTE_START, at):
                end = text.find(_PASTE_END, at)
                if end < 0:
                    break
                keys += [NOT_ESCAPE] * self._straggling + [_pasted(text[at + len(_PASTE_START) : end])]
                at, self._straggling = end + len(_PASTE_END), False
                continue
            if report := _MOUSE.match(text, at):
                keys += [NOT_ESCAPE] * self._straggling + _mouse(report)
                at, self._straggling = report.end(), False
                continue
            match = _SEQUENCE.match(text, at)
            sequence = match[0] if match else text[at]
            at += 2 if text.startswith("\r\n", at) else len(sequence)
            if self._straggling:
                self._straggling = False
                if not match:
                    continue
                keys.append(NOT_ESCAPE)
            if name := _name(sequence):
                keys.append(name)
        self._pending = text[at:]
        return keys
