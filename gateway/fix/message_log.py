"""Every message in and out, in one file for each day (UTC), without passwords."""

import logging
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import BinaryIO

from gateway.fix import tag
from gateway.fix.clock import Clock, Repeating, timestamp
from gateway.fix.message import Garbled, parse

log = logging.getLogger("riskdesk.gateway")

FLUSH_SECONDS = 0.2
FLUSH_LINES = 200
_FILE = "fix-%Y%m%d.log"
_SECRET = re.compile(f"\x01({'|'.join(tag.SECRET)})=".encode())


class MessageLog:
    """It is not synced, and so may lack the last moments before a kill. The store does not."""

    def __init__(self, folder: Path, keep_days: int, clock: Clock) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.failing = False
        self._folder, self._keep_days, self._clock = folder, keep_days, clock
        self._lines: list[bytes] = []
        self._file: BinaryIO | None = None
        self._timer = Repeating(clock, FLUSH_SECONDS, self.flush)

    def add(self, time: str, direction: str, raw: bytes) -> None:
        self._lines.append(f"{time} {direction} ".encode() + raw)
        if len(self._lines) >= FLUSH_LINES:
            self.flush()

    def received(self, raw: bytes) -> None:
        self.add(timestamp(self._clock.now()), "in ", raw)

    def flush(self) -> None:
        lines, self._lines = self._lines, []
        text = b"\n".join(lines)
        if not text:
            return
        if _SECRET.search(text) or text.count(b"\n") >= len(lines) or b"\r" in text or b"\x1b" in text:
            text = b"\n".join(map(_cleaned, lines))
        try:
            self._todays_file().write(text + b"\n")
            self.failing = False
        except OSError as error:
            # Trading and stops go on without it.
            if not self.failing:
                log.error("The message log in %s cannot be written: %s", self._folder, error.strerror)
            self.failing = True

    def close(self) -> None:
        self._timer.cancel()
        self.flush()
        if self._file:
            self._file.close()

    def _todays_file(self) -> BinaryIO:
        today = datetime.fromtimestamp(self._clock.now(), UTC)
        file = self._folder / today.strftime(_FILE)
        if self._file is None or self._file.name != str(file):
            if self._file:
                self._file.close()
                self._file = None
            oldest = (today - timedelta(self._keep_days)).strftime(_FILE)
            for each in self._folder.glob(f"fix-{'[0-9]' * 8}.log"):
                if each.name < oldest:
                    each.unlink()
            self._file = file.open("ab", buffering=0)
        return self._file


def _cleaned(line: bytes) -> bytes:
    """Secrets are masked. A value can neither start a line of its own nor steer a terminal."""
    if secret := _SECRET.search(line):
        start = line.index(b"8=")
        try:
            message = parse(line[start:])
            fields = zip(message.layout.tags, message.in_order, strict=True)
            masked = "".join(f"{each}={'***' if each in tag.SECRET else value}\x01" for each, value in fields)
            line = line[:start] + masked.encode("latin-1")
        except Garbled:
            line = line[: secret.end()] + b"***"
    return line.replace(b"\n", b"\\n").replace(b"\r", b"\\r").replace(b"\x1b", b"\\e")
