"""Records a release: `python -m tests.releases.record FOLDER`, run on the released commit.

The folder gets the public interface, a dump of a SQLite and of a PostgreSQL database, and what the
released server answered on each.
"""

import asyncio
import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from api_client.tsl import TslApi
from domain.tsl.edits import Definition
from tests.domain.fx.efforts import at
from tests.releases.interface import public_interface
from tests.support.default import stock_book
from tests.support.orders import act, add, post, set_book, set_interval
from tests.support.postgres import PostgresServer
from tests.support.world import SqliteFiles, World

READS = (
    "members", "arp/limits", "events", "requests?all=true", "users", "maxima", "documentation",
    "pretrade/orders", "pretrade/limits", "pretrade/refusals", "tsl/definitions", "tsl/drafts",
    "fx/cases", "fx/positions",
)  # fmt: skip


async def fill(world):
    limit = {"maintainer": "ALPFR", "member": "NOVLO", "risk_type": "TMR", "level": 3, "amount": "1000000"}
    await world["alp1"].do("set_arp_limit", **limit)
    await world.post_figures("NOVLO", total_margin="400000.50")
    await world["alp1"].do("set_tsl", **Definition("clearer", "NOVLO", "INDEX_FUTURES", limit=500)._asdict())
    await set_book(world, volume=200)
    await set_interval(world, max_transactions=50)
    await post(world, add(100, "A"), add(50, "B", side="sell"), add(5, "C"), add(501, "REFUSED"))
    await post(world, act("fill", "A", 40), act("cancel", "C"))
    await world.with_four_eyes("ber1", "stop_member", member="KITPA", reason="Margin call missed")
    await world["alp1"].do("stop_member", member="NOVLO", reason="Waits for a second user")
    await TslApi(world["nov1"]).add_draft(
        [Definition("participant", "NOVLO", "INDEX_FUTURES", "DESK1", limit=9)]
    )
    await stock_book(world, "ORBAM P1 own 300", "ALPFR P1 own -300")
    await world["ops1"].do("open_dmp", member="ORBAM", notice="ORBAM has failed", ends_at=at(0, 17), seed=5)


async def answers_of(world):
    answers = {}
    for path in READS:
        # Only its own organisation sees a draft.
        user = world["nov1" if path == "tsl/drafts" else "ops1"]
        answers[path] = (await user.raw("GET", f"/v1/{path}")).raise_for_status().json()
    return answers


def write_json(file, entries):
    """An entry a line, which is short and still readable in a diff."""
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items()]
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def dump(url):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            return "\n".join(connection.iterdump()) + "\n"
    text = subprocess.check_output(
        [PostgresServer.program("pg_dump"), "--inserts", "--no-owner", url], text=True
    )
    return "".join(
        f"{line}\n"
        for line in text.splitlines()
        if line and not line.startswith(("--", "\\", "SET transaction_timeout"))
    )


async def record(folder, kind, databases):
    with closing(World(databases.fresh())) as world:
        await fill(world)
        write_json(folder / f"{kind}.json", await answers_of(world))
        write_json(folder / "interface.json", public_interface(world.app.openapi()))
        (folder / f"{kind}.sql").write_text(dump(world.url))


if __name__ == "__main__":
    postgres = PostgresServer()
    try:
        with TemporaryDirectory() as scratch:
            asyncio.run(record(Path(sys.argv[1]), "sqlite", SqliteFiles(Path(scratch))))
        asyncio.run(record(Path(sys.argv[1]), "postgres", postgres))
    finally:
        postgres.stop()
