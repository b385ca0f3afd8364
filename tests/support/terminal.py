"""A program in a real pseudo-terminal, for tests and benchmarks."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import termios
import time

import pyte

from tests.support.process import environment

PATIENCE = 60


class Terminal:
    """Without `controlling`, the program gets no SIGHUP when the terminal goes away."""

    def __init__(self, command, size=(120, 40), controlling=True, **variables):
        self.master, self.slave = pty.openpty()
        self.modes_before = termios.tcgetattr(self.slave)
        self.output = bytearray()
        self._screen = pyte.Screen(*size)
        self._stream, self._fed = pyte.ByteStream(self._screen), 0
        self._set_size(*size)
        inherited = {
            name: value
            for name, value in environment().items()
            if name not in ("COLORTERM", "NO_COLOR", "COLUMNS", "LINES")
        }
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            command,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=inherited | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | variables,
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        self.vanish()

    def vanish(self):
        for descriptor in filter(None, (self.master, self.slave)):
            os.close(descriptor)
        self.master = self.slave = None

    def _set_size(self, width, height):
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def resize(self, width, height):
        self.read(0)
        self._fed = len(self.output)
        self._screen.resize(height, width)
        self._screen.reset()
        self._set_size(width, height)
        self.process.send_signal(signal.SIGWINCH)

    def send(self, keys):
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)

    def read(self, timeout):
        """Whatever comes first within the time."""
        data = os.read(self.master, 1 << 16) if select.select([self.master], [], [], timeout)[0] else b""
        self.output += data
        return data

    def line(self, number):
        self._stream.feed(bytes(self.output[self._fed :]))
        self._fed = len(self.output)
        return "".join(self._screen.buffer[number][x].data for x in range(self._screen.columns))

    @property
    def text(self):
        return "\n".join(map(self.line, range(self._screen.lines)))

    def wait_until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not condition():
            ended = self.process.poll() is not None
            if (not self.read(0.05) and ended and not condition()) or time.monotonic() > deadline:
                raise AssertionError(f"waited in vain, and the screen shows:\n{self.text}")

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text)

    def wait_while(self, text):
        self.wait_until(lambda: text not in self.text)

    def exit_status(self):
        self.wait_until(lambda: self.process.poll() is not None)
        while self.read(0):
            pass
        return self.process.returncode

    @property
    def is_restored(self):
        left_screen = self.output.rfind(b"\x1b[?1049l") > self.output.rfind(b"\x1b[?1049h")
        return left_screen and termios.tcgetattr(self.slave) == self.modes_before
