"""Bytes from the terminal, turned into keys however they are cut up or delayed."""

import re
from codecs import getincrementaldecoder
from dataclasses import dataclass

ESCAPE_WAIT = 0.08
STRAGGLER_WAIT = 2.0
# Says that the last `escape` was really the start of the key that follows.
NOT_ESCAPE = "not-escape"

_ESC, _PASTE_START, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(r"\x1b(\[\[[A-E]|\[(?!\[)[0-?]*[ -/]*[@-~]|O[A-DFHMP-S])")
_BEGINNING = re.compile(r"\x1b(\[\[?|\[[0-?]{1,32}[ -/]?|O)?")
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


def _name(sequence: str) -> str | None:
    if sequence in _CONTROLS or sequence.isprintable():
        return _CONTROLS.get(sequence, sequence)
    from widgets.terminal.textual_internals import key_for_sequence

    return key_for_sequence(sequence) or (" " if sequence.isspace() else None)


class Keyboard:
    """Call `feed` with the bytes read. If `timeout` is set and passes with no more bytes, call `give_up`."""

    def __init__(self) -> None:
        self._decode = getincrementaldecoder("utf-8")("ignore").decode
        self._pending = ""
        self._escaped_at: float | None = None
        self._straggling = False

    @property
    def timeout(self) -> float | None:
        if not self._pending:
            return None
        return ESCAPE_WAIT if self._pending == _ESC else STRAGGLER_WAIT

    def feed(self, data: bytes, now: float) -> list[str | Pasted]:
        text = self._decode(data)
        if text and self._escaped_at is not None:
            # A slow line may deliver the rest of an arrow key long after its ESC was taken for Escape.
            self._straggling = now - self._escaped_at < STRAGGLER_WAIT and text[0] in "[O"
            self._pending = _ESC if self._straggling else ""
            self._escaped_at = None
        self._pending += text
        return self._drain()

    def give_up(self, now: float) -> list[str | Pasted]:
        pending, straggling = self._pending, self._straggling
        self._pending, self._straggling = "", False
        if pending == _ESC:
            self._escaped_at = now
            return ["escape"]
        if pending.startswith(_PASTE_START):
            return [Pasted(pending.removeprefix(_PASTE_START))]
        return list(pending[1:]) if straggling else []

    def _drain(self) -> list[str | Pasted]:
        keys: list[str | Pasted] = []
        text, at = self._pending, 0
        while at < len(text) and not _BEGINNING.fullmatch(text, at):
            if text.startswith(_PASTE_START, at):
                end = text.find(_PASTE_END, at)
                if end < 0:
                    break
                keys += [NOT_ESCAPE] * self._straggling + [Pasted(text[at + len(_PASTE_START) : end])]
                at, self._straggling = end + len(_PASTE_END), False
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
