"""A FIX message, and its form on the wire.

Values are text in Latin-1, which carries every byte unchanged.
"""

import re
import zlib
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

from gateway.fix import tag

SOH = "\x01"
BEGIN_STRING = "FIX.4.4"
MAX_CACHED_FIELDS = 200

_TAG = re.compile(r"0|-?[1-9][0-9]{0,8}")
_NOT_PRINTABLE = re.compile(r"[^ -~]")
_ALL_BUT_SEPARATORS = bytes(set(range(256)) - set(b"=\x01"))
_NOT_RELAYED = tag.OF_ONE_SESSION | tag.TRAILER


class Garbled(ValueError):
    """These bytes are no FIX message. The text never quotes them, since they may hold a password."""


class Layout:
    """All that follows from the order of a message's tags. A peer uses few, so each is worked out once."""

    def __init__(self, tags: tuple[str, ...]) -> None:
        # A tag such as 038 would be 38 to some engines and unknown to others.
        if not all(map(_TAG.fullmatch, tags)):
            raise Garbled("a tag is not a number")
        if tags[:3] != (tag.BEGIN_STRING, tag.BODY_LENGTH, tag.MSG_TYPE) or tags[-1] != tag.CHECK_SUM:
            raise Garbled("it does not start with the tags 8, 9 and 35 and end with 10")
        self.tags = tags
        self.position = {each: position for position, each in enumerate(tags)}
        self.repeated = frozenset(each for each, count in Counter(tags).items() if count > 1)
        self.repeated_in_envelope = min(self.repeated & (tag.HEADER | tag.TRAILER) - tag.HOPS, default=None)
        self.out_of_order = _first_out_of_order(tags)
        # "%.0s" takes a value and writes nothing.
        self.template = "".join("%.0s" if each in _NOT_RELAYED else f"{each}=%s{SOH}" for each in tags)


_cached_layout = lru_cache(maxsize=1024)(Layout)


def _first_out_of_order(tags: tuple[str, ...]) -> str | None:
    reached = 0
    for each in tags:
        part = 0 if each in tag.HEADER else 2 if each in tag.TRAILER else 1
        if part < reached:
            return each
        reached = part
    return None


class Message(dict[str, str]):
    """Values by tag. Of a repeated tag it holds the last; `layout.tags` and `in_order` have them all."""

    __slots__ = ("in_order", "layout", "raw", "type")

    raw: bytes
    type: str
    layout: Layout
    in_order: list[str]

    def number(self, field: str) -> int | None:
        """None unless the field is a whole number from 0 up."""
        value = self.get(field, "")
        return int(value) if value.isdecimal() and len(value) <= 18 else None

    def text(self, default: str = "") -> str:
        """Text (58), fit for a line of the log."""
        return printable(self.get(tag.TEXT, default))[:200]

    @property
    def maybe_resent(self) -> bool:
        return self.get(tag.POSS_RESEND) == "Y" or self.get(tag.POSS_DUP_FLAG) == "Y"

    def content(self, changes: Mapping[str, str | None] | None = None) -> str:
        """The fields to send on in another session. `changes` replace, add, or with None remove some."""
        layout, values, added = self.layout, self.in_order.copy(), ""
        template = layout.template
        for field, value in changes.items() if changes else ():
            position = layout.position.get(field)
            if position is None:
                added += f"{field}={value}{SOH}" if value else ""
            elif value:
                values[position] = value
            else:
                template = re.sub(rf"(?<![0-9-]){field}=%s{SOH}", "%.0s", template)
        return template % tuple(values) + added

    def only(self, fields: frozenset[str]) -> str:
        """These fields in their form on the wire, in the message's order and with their repetitions."""
        return _template(self.layout, fields) % tuple(self.in_order)


@lru_cache(maxsize=256)
def _template(layout: Layout, fields: frozenset[str]) -> str:
    return "".join(f"{each}=%s{SOH}" if each in fields else "%.0s" for each in layout.tags)


def parse(raw: bytes, data_after: Mapping[str, str] = tag.DATA_AFTER) -> Message:
    """One whole message. Its length and checksum are the decoder's to check."""
    text = raw.decode("latin-1")
    parts = text.replace(SOH, "=").split("=")
    tags, values = tuple(parts[:-1:2]), parts[1::2]
    # Splitting at both separators is right only if they alternate, and no field is data.
    plain = not parts[-1] and raw.translate(None, _ALL_BUT_SEPARATORS) == b"=\x01" * len(tags)
    if not (plain and data_after.keys().isdisjoint(tags)):
        tags, values = _split_with_care(text, data_after)
    message = Message(zip(tags, values, strict=True))
    message.layout = _cached_layout(tags) if len(tags) <= MAX_CACHED_FIELDS else Layout(tags)
    message.raw, message.in_order, message.type = raw, values, values[2]
    return message


def _split_with_care(text: str, data_after: Mapping[str, str]) -> tuple[tuple[str, ...], list[str]]:
    tags: list[str] = []
    values: list[str] = []
    start = 0
    while start < len(text):
        equals = text.find("=", start)
        field, end = text[start:equals], text.find(SOH, equals)
        if equals < 0 or end < 0:
            raise Garbled("a field is cut off")
        if tags and tags[-1] in data_after:
            # Engines differ on data that does not follow its length, and so would read different fields.
            if field != data_after[tags[-1]] or not (values[-1].isdecimal() and len(values[-1]) < 10):
                raise Garbled("a length is not followed by its data")
            end = equals + 1 + int(values[-1])
            if text[end : end + 1] != SOH:
                raise Garbled("a data field is not as long as it says")
        tags.append(field)
        values.append(text[equals + 1 : end])
        start = end + 1
    return tuple(tags), values


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum of the bytes, modulo 65,521, and far quicker than `sum`.
    if len(data) < 512 and data.isascii():
        return (zlib.adler32(data) - 1) & 255
    return sum(data) & 255


def frame(fields: str) -> bytes:
    """Add BeginString, BodyLength and CheckSum to `fields`, which start with MsgType."""
    data = f"8={BEGIN_STRING}\x019={len(fields)}\x01{fields}".encode("latin-1")
    return b"%b10=%03d\x01" % (data, checksum(data))


def pack(fields: Mapping[str, object]) -> str:
    """Fields in their form on the wire, without those that are None or empty."""
    return "".join([f"{field}={value}{SOH}" for field, value in fields.items() if value not in (None, "")])


def printable(text: str) -> str:
    """Text from outside FIX, made fit to be a value: it can neither end its field nor start another."""
    return _NOT_PRINTABLE.sub("?", text)
