"""The trader's and the venue's ends of the benchmark. They do little, since they share the two cores."""

import asyncio
import re
import socket
import time

from gateway.fix.clock import timestamp
from gateway.fix.message import frame

_MESSAGE = re.compile(r"\x0135=(\w+)\x01(.*?\x01)10=\d{3}\x01", re.DOTALL)
_CL_ORD_ID = re.compile(r"\x0111=([^\x01]*)")
_ORIG_CL_ORD_ID = re.compile(r"\x0141=[^\x01]*\x01")
TERMS = "1=A1\x0138=10\x0140=2\x0144=5000\x0154=1\x0155=FESX\x0159=0\x01200=202703\x01"
PARTIES = "453=1\x01448=TRD001\x01447=D\x01452=12\x01"


class End(asyncio.Protocol):
    """`arrivals` has the time of each application message. It answers a Logon unless it has sent one."""

    def __init__(self, comp_id: str, peer: str) -> None:
        self.logged_on, self.moved = asyncio.Event(), asyncio.Event()
        self.arrivals: list[float] = []
        self._names, self._number, self._text = f"49={comp_id}\x0156={peer}\x01", 0, ""

    def connection_made(self, transport: asyncio.Transport) -> None:
        self.transport = transport
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, kind: str, bodies: list[str]) -> None:
        header, first = f"{self._names}52={timestamp(time.time())}\x01", self._number + 1
        self._number += len(bodies)
        self.transport.write(
            b"".join(frame(f"35={kind}\x0134={n}\x01{header}{body}") for n, body in enumerate(bodies, first))
        )

    def log_on(self) -> None:
        self.send("A", ["98=0\x01108=600\x01"])

    def data_received(self, data: bytes) -> None:
        now, text, end, bodies = time.perf_counter(), self._text + data.decode("latin-1"), 0, []
        for message in _MESSAGE.finditer(text):
            end = message.end()
            if message[1] == "A":
                if not self._number:
                    self.log_on()
                self.logged_on.set()
            elif message[1] not in "015":
                bodies.append((message[1], message[2]))
        self._text = text[end:]
        self.arrivals += [now] * len(bodies)
        self.take(bodies)
        self.moved.set()

    def take(self, messages: list[tuple[str, str]]) -> None:
        raise NotImplementedError

    async def until(self, count: int) -> None:
        while len(self.arrivals) < count:
            self.moved.clear()
            await asyncio.wait_for(self.moved.wait(), 30)


class Venue(End):
    """Acknowledges each order and confirms each cancel."""

    def take(self, messages: list[tuple[str, str]]) -> None:
        reports = []
        for number, (kind, body) in enumerate(messages, self._number):
            outcome = "150=0\x0139=0\x01151=10\x01"
            if kind == "F":
                outcome = f"150=4\x0139=4\x01151=0{_ORIG_CL_ORD_ID.search(body)[0]}"
            name = _CL_ORD_ID.search(body)[1]
            reports.append(f"37=V{number}\x0111={name}\x0117=E{number}\x01{outcome}14=0\x016=0\x01{TERMS}")
        self.send("8", reports)


class Trader(End):
    sent = 0
    refusal = ""

    def order(self, count: int) -> None:
        rest = f"{TERMS}60={timestamp(time.time())}\x01{PARTIES}"
        self.send("D", [f"11=T{number}\x01{rest}" for number in range(self.sent, self.sent + count)])
        self.sent += count

    def take(self, messages: list[tuple[str, str]]) -> None:
        for kind, body in messages:
            if kind != "8" or "\x0139=8\x01" in body:
                self.refusal = body
