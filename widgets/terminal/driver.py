"""A Textual driver for POSIX terminals. It uses no threads, and exits cleanly on a hang-up."""

import os
import select
import signal
from asyncio import TimerHandle, get_running_loop
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.geometry import Size

from widgets.terminal.keyboard import Input, Keyboard, Mouse, Pasted
from widgets.terminal.tty import this_terminal

_ENDING_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT)


class TerminalDriver(Driver):
    def __init__(self, app: App[Any], *, mouse: bool = True, **options: Any) -> None:
        super().__init__(app, mouse=mouse, **options)
        self._tty, self._uses_mouse = this_terminal(), mouse
        self._owner, self._event_loop = app, get_running_loop()
        self._input = self._tty.input
        self._keyboard = Keyboard()
        self._timer: TimerHandle | None = None

    def start_application_mode(self) -> None:
        for number in _ENDING_SIGNALS:
            self._event_loop.add_signal_handler(number, self._end)
        self._event_loop.add_signal_handler(signal.SIGWINCH, self._report_size)
        self._event_loop.add_signal_handler(signal.SIGCONT, self._take_over)
        self._event_loop.add_reader(self._input, self._read)
        # Taking it a second time would clear a first screen that is there already.
        if not self._tty.is_taken:
            self._tty.take(self._uses_mouse)
        self._report_size()

    def _take_over(self) -> None:
        self._tty.take(self._uses_mouse)
        self._report_size()

    def _report_size(self) -> None:
        with suppress(OSError):
            size = Size(*self._tty.size)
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
        if not self._tty.write(data):
            self._end()

    def disable_input(self) -> None:
        self._event_loop.remove_reader(self._input)
        if self._timer:
            self._timer.cancel()

    def stop_application_mode(self) -> None:
        self.disable_input()
        for number in (signal.SIGWINCH, signal.SIGCONT):
            self._event_loop.remove_signal_handler(number)
        self._tty.give_back()
