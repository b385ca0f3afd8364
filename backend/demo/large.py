"""The `large` scenario: 80 CMs, 400 NCMs and a month of past events."""

import json
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from typing import Any

from sqlalchemy import update

from backend.core import hash_chain
from backend.db.schema import to_microseconds
from backend.db.tables import events, head
from backend.demo import cast, margins
from backend.demo.market import Market
from backend.demo.seeding import Seeding
from domain.arp.state import Member

CLEARERS, CLIENTS, PAST_EVENTS = 80, 400, 1_000_000
PAST = timedelta(days=30)
# Each member reports once in this many seconds.
ROUND_SECONDS = 10


def _firms() -> list[tuple[str, str, str | None, str]]:
    in_cast = [id for id, _, clearer, _ in cast.FIRMS if clearer is None]
    added = [f"CM{number:03}" for number in range(len(in_cast) + 1, CLEARERS + 1)]
    clearers = in_cast + added
    first_client = len(cast.FIRMS) - len(in_cast) + 1
    return [
        *((id, f"Clearing Member {id[2:]}", None, "EUR") for id in added),
        *(
            (f"NC{n:03}", f"Trading Firm {n:03}", clearers[n % CLEARERS], "EUR")
            for n in range(first_client, CLIENTS + 1)
        ),
    ]


FIRMS = _firms()
EVERYONE = [id for id, *_ in cast.FIRMS + FIRMS]


def seed_members(seeding: Seeding) -> None:
    cast.admit(seeding.tx, [Member(*firm) for firm in FIRMS])
    margins.seed_limits(seeding)
    margins.seed_figures(seeding, margins.calm, EVERYONE)


async def post_figures(market: Market) -> None:
    reporting = EVERYONE[market.second % ROUND_SECONDS :: ROUND_SECONDS]
    await market.post("/v1/figures", margins.batch(margins.calm, market.seed, reporting, market.second))


def seed_past(seeding: Seeding) -> None:
    """Inserts rows directly, which takes seconds where `emit` would take minutes."""
    tx, rows = seeding.tx, _past_rows(seeding)
    mark = "?" if tx.resources.database.is_sqlite else "%s"
    insert = f"INSERT INTO {events.name} VALUES ({', '.join([mark] * len(events.c))})"
    # Building an index once is quicker than keeping it up.
    for index in events.indexes:
        index.drop(tx.connection)
    while chunk := list(islice(rows, 20_000)):
        tx.connection.exec_driver_sql(insert, chunk)
        last = chunk[-1]
    for index in events.indexes:
        index.create(tx.connection)
    tx.head = tx.connection.execute(update(head).values(seq=last[0], hash=last[-1]).returning(head)).one()


def _past_rows(seeding: Seeding) -> Iterator[tuple[Any, ...]]:
    """Level-1 breaches, each followed by its release."""
    pairs = [_breach_and_release(seeding.seed, id, clearer) for id, _, clearer, _ in cast.FIRMS + FIRMS]
    start, gap = to_microseconds(seeding.tx.now - PAST), PAST // PAST_EVENTS // timedelta(microseconds=1)
    previous, seq = hash_chain.GENESIS, 0
    for pair in seeding.random("past").choices(pairs, k=PAST_EVENTS // 2):
        for columns in pair:
            seq += 1
            row = (seq, start + seq * gap, *columns)
            previous = hash_chain.link(previous, row)
            yield (*row, previous)


def _breach_and_release(seed: int, member: str, clearer: str | None) -> list[tuple[Any, ...]]:
    amount = margins.margin_profile(seed, member).size * 80 // 100
    value = amount * 103 // 100
    limit = {"maintainer": clearer or member, "risk_type": "TMR", "level": 1}
    breach = limit | {"amount": str(amount), "currency": "EUR", "value": str(value)}
    release = limit | {"reason": "Collateral received"}
    compact = json.JSONEncoder(separators=(",", ":")).encode
    return [
        (type, severity, member, text, user, None, member, clearer, compact({"detail": detail}))
        for type, severity, text, user, detail in [
            ("limit_breached", "warning", f"TMR level 1: {value:,} above {amount:,} EUR", "feed", breach),
            ("limit_released", "info", "TMR level 1 released: Collateral received", "ops1", release),
        ]
    ]
