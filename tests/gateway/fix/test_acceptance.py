"""QuickFIX's acceptance scripts for an acceptor's session layer (from quickfixengine.org)."""

import re
from pathlib import Path

import pytest

from tests.gateway.support.echo import EchoServer
from tests.gateway.support.wire import settle, stamp

FOLDER = Path(__file__).parents[4] / "shared" / "data" / "fix44" / "session"
TIME = re.compile(r"\d{8}-\d\d:\d\d:\d\d(\.\d{3})?")
TIMES = {42, 52, 60, 122}
# The text is QuickFIX's own wording, and the length and checksum follow from it. `Received` checks those.
NOT_COMPARED = {9, 10, 58}
LONGEST_WAIT_SECONDS = 10


def completed(line, now):
    line = re.sub(r"<TIME([+-]\d+)?>", lambda time: stamp(now + int(time[1] or 0))[:17], line)
    if line.startswith("8=") and "\x019=" not in line:
        head, _, body = line.partition("\x01")
        length = body.index("\x0110=") + 1 if "\x0110=" in body else len(body)
        line = f"{head}\x019={length}\x01{body}"
    data = line.encode("latin-1")
    return data if b"\x0110=" in data else data + b"10=%03d\x01" % (sum(data) % 256)


def comparable(pairs, echoed):
    """QuickFIX sorts a message's fields, which FIX does not ask for."""
    return sorted(
        (tag, "a time" if tag in TIMES and (TIME.fullmatch(value) or value == "<TIME>") else value)
        for tag, value in pairs
        if tag not in NOT_COMPARED or (tag == 58 and echoed)
    )


async def wait_until(clock, happened):
    for _ in range(LONGEST_WAIT_SECONDS * 10):
        if happened():
            return
        await clock.advance(0.1)


def test_all_scripts_are_there(shared_data):
    assert len(list(FOLDER.glob("*.def"))) == 59


@pytest.mark.parametrize("script", sorted(FOLDER.glob("*.def")), ids=lambda script: script.stem)
async def test_script(script, fix44):
    server, peers = EchoServer(dictionary=fix44, reset_on_logon=True), {}
    for line in script.read_text("latin-1").splitlines():
        if not line.strip() or line.startswith("#"):
            continue
        verb, name, rest = re.fullmatch(r"([iIeE])(?:(\d),)?(.*)", line).groups()
        peer = peers.get(name)
        if (verb, rest) == ("i", "CONNECT"):
            peers[name] = server.connect()
        elif (verb, rest) == ("i", "DISCONNECT"):
            peer.transport.close()
        elif (verb, rest) == ("e", "DISCONNECT"):
            # Sooner than the limit for a Logon, which would end any connection.
            await server.clock.advance(3 if not server.session.logged_on or name else 9)
            assert (peer.connected, peer.inbox) == (False, []), line
        elif verb == "I":
            peer.transport.write(completed(rest, server.clock.now()))
        else:
            await wait_until(server.clock, lambda peer=peer: peer.inbox)
            assert peer.inbox, f"nothing came for {line!r}"
            got = peer.inbox.pop(0)
            wanted = [(int(tag), value) for tag, value in re.findall(r"(\d+)=([^\x01]*)", rest)]
            assert comparable(got.pairs, got[35] == "d") == comparable(wanted, got[35] == "d"), got.raw
        await settle()
    assert not any(peer.inbox for peer in peers.values())
