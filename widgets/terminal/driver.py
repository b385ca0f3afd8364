"""A Textual driver for POSIX terminals. It uses no threads, and exits cleanly on a hang-up."""

import os
import select
import signal
import sys
import termios
import tty
from asyncio import TimerHandle, get_running_loop
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.geometry import Size

from widgets.terminal.keyboard import Input, Keyboard, Mouse, Pasted

# Alternate screen, no cursor, no line wrap, bracketed paste.
_ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h"
# Clicks and the wheel, in the SGR encoding where the terminal has it.
_MOUSE_ON = "\x1b[?1000h\x1b[?1006h"
_LEAVE = "\x1b[?1000l\x1b[?1006l\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l"
_ENDING_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT)


class TerminalDriver(Driver):
    def __init__(self, app: App[Any], *, mouse: bool = True, **options: Any) -> None:
        super().__init__(app, mouse=mouse, **options)
        self._enter = _ENTER + _MOUSE_ON * mouse
        self._owner, self._event_loop = app, get_running_loop()
        assert sys.__stdin__ and sys.__stdout__
        self._input, self._output = sys.__stdin__.fileno(), sys.__stdout__.fileno()
        self._keyboard = Keyboard()
        self._timer: TimerHandle | None = None
        self._modes_before = termios.tcgetattr(self._input)

    def start_application_mode(self) -> None:
        for number in _ENDING_SIGNALS:
            self._event_loop.add_signal_handler(number, self._end)
        self._event_loop.add_signal_handler(signal.SIGWINCH, self._report_size)
        self._event_loop.add_signal_handler(signal.SIGCONT, self._take_over)
        self._event_loop.add_reader(self._input, self._read)
        self._take_over()

    def _take_over(self) -> None:
        with suppress(termios.error):
            tty.setraw(self._input, termios.TCSANOW)
        self.write(self._enter)
        self._report_size()

    def _report_size(self) -> None:
        with suppress(OSError):
            width, height = os.get_terminal_size(self._output)
            size = Size(width or 80, height or 24)
            self._owner.post_message(events.Resize(size, size))

    def _read(self) -> None:
        try:
            data = os.read(self._input, 65_536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._deliver(self._keyboard.feed(data, self._event_loop.time()))
        else:
            self._end()

    def _give_up(self) -> None:
        # If the loop was busy, the rest of the sequence may have been waiting all along.
        if select.select([self._input], [], [], 0)[0]:
            self._read()
        else:
            self._deliver(self._keyboard.give_up(self._event_loop.time()))

    def _deliver(self, keys: list[Input]) -> None:
        if self._timer:
            self._timer.cancel()
        timeout = self._keyboard.timeout
        self._timer = self._event_loop.call_later(timeout, self._give_up) if timeout else None
        for key in keys:
            if isinstance(key, Pasted):
                self._owner.post_message(events.Paste(key.text))
            elif isinstance(key, Mouse):
                kind = {0: events.MouseDown, -1: events.MouseScrollUp, 1: events.MouseScrollDown}[key.wheel]
                self._owner.post_message(kind(None, key.x, key.y, 0, 0, 1, False, False, False))
            else:
                self._owner.post_message(events.Key(key, key if len(key) == 1 else None))

    def _end(self) -> None:
        self.disable_input()
        self._owner.exit()

    def write(self, data: str) -> None:
        rest = memoryview(data.encode(errors="replace"))
        while rest:
            try:
                rest = rest[os.write(self._output, rest) :]
            except BlockingIOError:
                select.select([], [self._output], [])
            except OSError:
                self._end()
                return

    def disable_input(self) -> None:
        self._event_loop.remove_reader(self._input)
        if self._timer:
            self._timer.cancel()

    def stop_application_mode(self) -> None:
        self.disable_input()
        for number in (signal.SIGWINCH, signal.SIGCONT):
            self._event_loop.remove_signal_handler(number)
        self.write(_LEAVE)
        with suppress(termios.error):
            # Flushing keeps what was typed ahead, perhaps a password, from reaching the shell.
            termios.tcsetattr(self._input, termios.TCSAFLUSH, self._modes_before)
