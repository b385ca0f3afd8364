import os
import random
from itertools import pairwise

import pytest

from gateway.fix.clock import read_timestamp, timestamp
from gateway.fix.decoder import Decoder, TooLong
from gateway.fix.message import Garbled, Message, checksum, frame, parse
from gateway.fix.validation import problem_of
from tests.gateway.support.echo import EchoServer
from tests.gateway.support.wire import START, Peer, encode, settle

ROUNDS = int(os.environ.get("FUZZ_EXAMPLES", "3")) * 500
HEADER = "35=D|34=2|49=TW44|52=20261221-09:00:00.000|56=ISLD|"
ORDER = "11=A|453=2|448=X|447=D|452=12|448=Y|447=D|452=3|55=FESX|54=1|60=20261221-09:00:00|38=5|40=1|"
PIECES = [
    b"\x01",
    b"=",
    b"8=FIX.4.4\x01",
    b"\x0110=",
    b"9=",
    b"354=3\x01355=",
    b"-",
    b"\xb2",
    b"9" * 30,
    b"%s",
]


def mutated(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at : at + rng.choice([0, 0, 1, 1, 7])] = rng.choice([b"", rng.randbytes(1), *PIECES])
    return bytes(data)


def decode(*chunks, limit=4096):
    decoder = Decoder(limit)
    return [found for chunk in chunks for found in decoder.feed(chunk)]


def test_other_tags_groups_and_data_pass_unchanged():
    body = ORDER + "58=a=b \xe9 100%s|354=9|355=|38=99|10|5001=own|"
    [message] = decode(encode(f"{HEADER}43=Y|50=TRD|{body}"))
    assert (message["38"], message["58"]) == ("5", "a=b \xe9 100%s")
    assert message.content() == f"50=TRD|{body}".replace("|", "\x01")


def test_fields_are_replaced_added_and_removed():
    message = parse(encode(f"{HEADER}11=A|41=B|141=N|"))
    assert message.content({"11": "X", "41": None, "58": "why", "1": None}) == "11=X\x01141=N\x0158=why\x01"


@pytest.mark.parametrize(
    "body",
    ["038=5|", "38 =5|", "+38=5|", "58=x=38|5|", "=5|", "354=2|355=abc|", "354=1|58=a|", "354=x|355=a|"],
)
def test_what_engines_could_read_in_two_ways_is_garbled(body):
    garbled, following = decode(encode(HEADER + body), encode(HEADER))
    assert (type(garbled), type(following)) == (Garbled, Message)


def test_frames_and_checksums_agree_with_a_plain_sum():
    for fields in (HEADER, HEADER + "58=" + "~" * 440 + "|", HEADER + "58=" + "\xff" * 400 + "|"):
        assert frame(fields.replace("|", "\x01")) == encode(fields)
    assert all(checksum(b"\x7f" * size) == 127 * size % 256 for size in range(600))


def test_timestamps():
    assert timestamp(START + 0.25) == "20261221-09:00:00.250"
    assert read_timestamp("20261221-09:00:00.250000") == START + 0.25
    assert read_timestamp("20261221-08:59:60") == START
    for text in ("", "20261221", "20260230-09:00:00", "20261221-09:00:61", "20261221-09:00:00.1", "²" * 17):
        assert read_timestamp(text) is None


@pytest.mark.parametrize("start", [b"8=FIX.4.4\x019=999999999\x01", b"8=FIX.4.4\x019=5\x0135=D\x0158="])
def test_an_endless_message_is_given_up(start):
    with pytest.raises(TooLong):
        decode(start, *[b"x" * 1000] * 5)


def test_fuzzed_bytes_decode_alike_however_they_are_cut():
    rng, good = random.Random(1), encode(HEADER + ORDER)
    for _ in range(ROUNDS):
        stream = mutated(rng, good) + good * 9
        cuts = [0, *sorted(rng.sample(range(400), 6)), len(stream)]
        outcomes = []
        for chunks in ([stream], [stream[start:end] for start, end in pairwise(cuts)]):
            try:
                outcomes.append(
                    [each.raw for each in decode(*chunks, limit=1000) if isinstance(each, Message)]
                )
            except TooLong:
                outcomes.append(None)
        assert outcomes[0] == outcomes[1], stream
        assert outcomes[0] is None or outcomes[0][-1] == good


def test_fuzzed_fields_are_garbled_or_read_without_loss(fix44):
    rng, verdicts = random.Random(2), set()
    for _ in range(ROUNDS * 2):
        raw = encode(mutated(rng, (HEADER + ORDER).encode()).decode("latin-1") + "58=end|")
        [found] = decode(raw)
        if isinstance(found, Message):
            pairs = zip(found.layout.tags, found.in_order, strict=True)
            assert "".join(f"{tag}={value}\x01" for tag, value in pairs).encode("latin-1") == raw
            verdicts.add((problem := problem_of(found, fix44)) and problem.reason)
    assert len(verdicts) >= 8


@pytest.mark.parametrize("checked", [False, True])
async def test_a_fuzzed_session_raises_nothing_and_harms_no_other(fix44, checked, caplog):
    rng, server = random.Random(3), EchoServer(dictionary=fix44 if checked else None, reset_on_logon=True)
    other = await server.log_on(Peer(server.clock, "OTHER", "ISLD"))
    kinds = [f"35=D|{ORDER}"[:-1], "35=2|7=1|16=0", "35=4|36=9|123=Y", "35=1|112=X", "35=A|98=0|108=9|141=Y"]
    peer = await server.log_on()
    for _ in range(ROUNDS):
        if not server.session.logged_on:
            peer.transport.abort()
            await settle()
            peer = await server.log_on()
        fields = peer.message(rng.choice(kinds), server.session.sequence.next_in).split(b"\x01", 2)[2][:-7]
        peer.transport.write(encode(mutated(rng, fields).decode("latin-1")))
        await settle()
    other.send("35=1|112=STILL")
    await settle()
    other.expect("35=A", "35=0|112=STILL")
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
