"""Cuts a stream of bytes into messages."""

import re
from collections.abc import Iterator, Mapping

from gateway.fix import tag
from gateway.fix.message import Garbled, Message, checksum, parse

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{1,8}\x019=([0-9]{1,12})\x01")
_LONGEST_HEAD = 29
_CHECKSUM = b"\x0110="
_TRAILER_BYTES = len(b"\x0110=000\x01")


class TooLong(Exception):
    """A message is longer than allowed, so the stream cannot be followed any further."""


class Decoder:
    """Between calls it holds less than `max_message_bytes`, whatever it is fed."""

    def __init__(self, max_message_bytes: int, data_after: Mapping[str, str] = tag.DATA_AFTER) -> None:
        self._limit = max_message_bytes
        self._data_after = data_after
        self._buffer = b""
        self._start = 0

    def feed(self, data: bytes) -> Iterator[Message | Garbled]:
        """Every message that is now whole, and a `Garbled` for each stretch of bytes that is passed over."""
        buffer = self._buffer = self._buffer[self._start :] + data
        start = self._start = 0
        while start < len(buffer):
            head = _HEAD.match(buffer, start)
            end, found = self._message(buffer, head) if head else _skip(buffer, start)
            if found is None:
                return
            start = self._start = end
            yield found

    def _message(self, buffer: bytes, head: re.Match[bytes]) -> tuple[int, Message | Garbled | None]:
        start, stated = head.start(), head.end() + int(head[1]) - 1
        # As in other engines, a message with a wrong length ends at the next checksum after that length.
        trailer = buffer.find(_CHECKSUM, stated)
        end = (trailer if trailer >= 0 else max(stated, len(buffer) - 3)) + _TRAILER_BYTES
        if end - start > self._limit:
            raise TooLong(f"a message is longer than {self._limit:,} bytes")
        if end > len(buffer):
            return start, None
        if trailer != stated:
            return end, Garbled("its BodyLength is wrong")
        if buffer[trailer + 4 : end] != b"%03d\x01" % checksum(buffer[start : trailer + 1]):
            return trailer + 4, Garbled("its CheckSum is wrong")
        try:
            return end, parse(buffer[start:end], self._data_after)
        except Garbled as garbled:
            return end, garbled.with_traceback(None)


def _skip(buffer: bytes, start: int) -> tuple[int, Garbled | None]:
    """On to where a message may start, unless one may be starting here."""
    rest = buffer[start : start + _LONGEST_HEAD]
    if len(rest) < _LONGEST_HEAD and _START.startswith(rest[: len(_START)]):
        return start, None
    following = buffer.find(_START, start + 1)
    if following < 0:
        following = max(start + 1, len(buffer) - len(_START) + 1)
    return following, Garbled("it does not start with BeginString and BodyLength")
