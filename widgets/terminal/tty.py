"""Taking over a POSIX terminal and giving it back."""

import os
import select
import sys
import termios
import tty
from contextlib import suppress
from functools import cache

# Alternate screen, no cursor, no line wrap, bracketed paste.
_ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h"
# Clicks and the wheel, in the SGR encoding where the terminal has it.
_MOUSE_ON = "\x1b[?1000h\x1b[?1006h"
_LEAVE = "\x1b[?1000l\x1b[?1006l\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l"


class Tty:
    def __init__(self) -> None:
        assert sys.__stdin__ and sys.__stdout__
        self.input, self._output = sys.__stdin__.fileno(), sys.__stdout__.fileno()
        self._modes_before = termios.tcgetattr(self.input)
        self.is_taken = False

    @property
    def size(self) -> tuple[int, int]:
        width, height = os.get_terminal_size(self._output)
        return width or 80, height or 24

    def take(self, mouse: bool) -> None:
        self.is_taken = True
        with suppress(termios.error):
            tty.setraw(self.input, termios.TCSANOW)
        self.write(_ENTER + _MOUSE_ON * mouse)

    def give_back(self) -> None:
        if self.is_taken:
            self.is_taken = False
            self.write(_LEAVE)
            with suppress(termios.error):
                # Flushing keeps what was typed ahead, perhaps a password, from reaching the shell.
                termios.tcsetattr(self.input, termios.TCSAFLUSH, self._modes_before)

    def write(self, data: str) -> bool:
        """False if the terminal has gone."""
        rest = memoryview(data.encode(errors="replace"))
        while rest:
            try:
                rest = rest[os.write(self._output, rest) :]
            except BlockingIOError:
                select.select([], [self._output], [])
            except OSError:
                return False
        return True


@cache
def this_terminal() -> Tty:
    return Tty()
