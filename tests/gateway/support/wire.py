"""A clock that tests move, connections without sockets, and a peer that speaks FIX by hand.

The peer has a codec of its own, so that a fault in the gateway's cannot cancel itself out.
"""

import asyncio
import heapq
import itertools
import re
from datetime import UTC, datetime

from gateway.fix.clock import Clock

START = datetime(2026, 12, 21, 9, tzinfo=UTC).timestamp()
MESSAGE = re.compile(rb"8=FIX\.4\.4\x019=(\d+)\x01")


async def settle():
    """Until the event loop has nothing left to do at once."""
    await asyncio.sleep(0)
    while asyncio.get_running_loop()._ready:
        await asyncio.sleep(0)


class _Timer:
    def __init__(self, callback):
        self.callback = callback

    def cancel(self):
        self.callback = None


class ManualClock(Clock):
    def __init__(self, now=START):
        self.time = now
        self._timers = []
        self._order = itertools.count()

    def now(self):
        return self.time

    monotonic = now

    def call_later(self, seconds, callback):
        timer = _Timer(callback)
        heapq.heappush(self._timers, (self.time + seconds, next(self._order), timer))
        return timer

    async def advance(self, seconds, settle=settle):
        end = self.time + seconds
        await settle()
        while self._timers and self._timers[0][0] <= end:
            self.time = max(self.time, self._timers[0][0])
            while self._timers and self._timers[0][0] <= self.time:
                if callback := heapq.heappop(self._timers)[2].callback:
                    callback()
            await settle()
        self.time = end


class Pipe(asyncio.Transport):
    """One end of a connection in memory. What is written arrives in a later turn of the loop."""

    HIGH_WATER = 64 * 1024

    def __init__(self, protocol):
        super().__init__({"peername": ("127.0.0.1", 0)})
        self.protocol, self.other = protocol, None
        self.unread = bytearray()
        self.reading, self.closing, self.lost, self.full = True, False, False, False

    def write(self, data):
        self.other.unread += data
        if len(self.other.unread) > self.HIGH_WATER and not self.full:
            self.full = True
            self.protocol.pause_writing()
        asyncio.get_running_loop().call_soon(self.other._deliver)

    def _deliver(self):
        if self.unread and self.reading and not self.closing:
            buffer = self.protocol.get_buffer(-1)
            size = min(len(buffer), len(self.unread))
            buffer[:size] = self.unread[:size]
            del self.unread[:size]
            self.protocol.buffer_updated(size)
            asyncio.get_running_loop().call_soon(self._deliver)
        elif not self.unread and self.other.closing:
            self.close()
        elif not self.unread and self.other.full:
            self.other.full = False
            self.other.protocol.resume_writing()

    def get_write_buffer_size(self):
        return len(self.other.unread)

    def pause_reading(self):
        self.reading = False

    def resume_reading(self):
        self.reading = True
        asyncio.get_running_loop().call_soon(self._deliver)

    def is_closing(self):
        return self.closing

    def close(self):
        if not self.closing:
            self.closing = True
            asyncio.get_running_loop().call_soon(self.protocol.connection_lost, None)
            asyncio.get_running_loop().call_soon(self.other._deliver)

    def abort(self):
        """What is under way, in either direction, is lost."""
        self.unread.clear()
        self.other.unread.clear()
        self.close()


def join(one, other):
    ends = Pipe(one), Pipe(other)
    ends[0].other, ends[1].other = ends[1], ends[0]
    for end in ends:
        end.protocol.connection_made(end)
    return ends


def stamp(seconds):
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def encode(fields):
    """From MsgType on, with | for the separator."""
    body = fields.replace("|", "\x01").encode("latin-1")
    data = b"8=FIX.4.4\x019=%d\x01%b" % (len(body), body)
    return data + b"10=%03d\x01" % (sum(data) % 256)


class Received(dict):
    """Values by tag, as numbers. `raw` is the whole message, with | for the separator."""

    def __init__(self, raw):
        assert raw.endswith(b"\x0110=%03d\x01" % (sum(raw[:-7]) % 256)), raw
        self.bytes = raw
        self.raw = raw.decode("latin-1").replace("\x01", "|")
        self.pairs = [(int(tag), value) for tag, value in re.findall(r"(?<![^|])(\d+)=([^|]*)", self.raw)]
        super().__init__(self.pairs)

    def has(self, fields):
        """As in `35=8|39=0`. A tag without a value must be absent."""
        wanted = {int(tag): value or None for tag, _, value in (f.partition("=") for f in fields.split("|"))}
        assert {tag: self.get(tag) for tag in wanted} == wanted, self.raw
        return self


class Peer(asyncio.BufferedProtocol):
    """It answers nothing by itself. Its numbers go on from one connection to the next."""

    def __init__(self, clock, comp_id, target):
        self.clock, self.comp_id, self.target = clock, comp_id, target
        self.next_out = 1
        self.inbox = []
        self.connected = False
        self._buffer, self._bytes = memoryview(bytearray(65536)), b""

    def connection_made(self, transport):
        self.transport, self.connected, self._bytes = transport, True, b""

    def connection_lost(self, exc):
        self.connected = False

    def get_buffer(self, sizehint):
        return self._buffer

    def buffer_updated(self, nbytes):
        self._bytes += self._buffer[:nbytes]
        while (head := MESSAGE.match(self._bytes)) and len(self._bytes) >= head.end() + int(head[1]) + 7:
            end = head.end() + int(head[1]) + 7
            self.inbox.append(Received(self._bytes[:end]))
            self._bytes = self._bytes[end:]

    def message(self, fields, number=None):
        """`fields` as in `35=D|11=A`; the header is added."""
        kind, _, rest = fields.partition("|")
        header = (
            f"34={number or self.next_out}|49={self.comp_id}|52={stamp(self.clock.now())}|56={self.target}|"
        )
        self.next_out += number is None
        return encode(f"{kind}|{header}{rest}{'|' if rest else ''}")

    def send(self, fields, number=None):
        self.transport.write(self.message(fields, number))

    def take(self):
        """All that has come since the last time, but for plain heartbeats and test requests."""
        taken, self.inbox = self.inbox, []
        return [each for each in taken if each[35] != "1" and (each[35] != "0" or 112 in each)]

    def expect(self, *wanted):
        """Exactly these messages have come. Returns the last."""
        taken = self.take()
        assert len(taken) == len(wanted), [each.raw for each in taken]
        return [None, *map(Received.has, taken, wanted)][-1]
