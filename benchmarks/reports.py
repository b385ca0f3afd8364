"""How long "as of", the handover and the daily report take on `large`.

A copy of `large` first gets a history: 500 changes of ARP limits and 500 of TSLs, each in a transaction
of its own. A freshly started `riskdesk serve` is then asked over loopback HTTP, as the house, which sees
most. Times are wall-clock, and include parsing the answer.

"As of" is what the console asks for: all members with their ARP limits, then the first window of the
effective TSLs. The moments go backwards, so the server never has an earlier state in memory to start from.
The report is for the day before yesterday, which holds about 33,000 events.
"""

import asyncio
import statistics
import time
from collections.abc import Awaitable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from api_client import Client
from api_client.reports import ReportsApi
from api_client.tsl import TslApi
from backend.core.pipeline import apply
from backend.db.database import Database
from backend.wiring import create_backend
from benchmarks.large import large_database
from domain.arp.commands import SetArpLimit
from domain.arp.figures import RiskType
from domain.tsl.commands import SetTsl
from domain.tsl.queries import LineQuery
from tests.support.process import Server

CHANGES, MOMENTS = 500, 10
TARGET_MS = 1_000


def make_history(url: str) -> list[datetime]:
    backend, draw, moments = create_backend(Database(url, durable=False)), Random(1), []
    with backend.reading() as session:
        clients = [member for member in session.members().values() if member.clearer]
    for number in range(CHANGES):
        client = draw.choice(clients)
        limit = {"maintainer": client.clearer, "member": client.id, "risk_type": RiskType.NDM, "level": 1}
        cap = {"participant": client.id, "product_group": "INDEX_FUTURES", "tsl_type": "on_book"}
        for command in (
            SetArpLimit(**limit, amount=Decimal(draw.randrange(1_000, 9_000) * 10**6)),
            SetTsl(**cap, set_by="clearer", limit=draw.randrange(1_000, 9_000)),
        ):
            with backend.writing() as tx:
                apply(tx, command)
        if number % (CHANGES // MOMENTS) == 0:
            moments.append(tx.now)
    backend.database.close()
    return moments


async def timed(work: Awaitable[object]) -> float:
    start = time.perf_counter()
    await work
    return (time.perf_counter() - start) * 1_000


async def measure(url: str, moments: list[datetime]) -> dict[str, list[float]]:
    async with Client(url) as client:
        client.timeout = 60
        await client.login("ops1", "demo")
        reports, tsl = ReportsApi(client), TslApi(client)
        # A console has the present on its screen before anyone asks for the past.
        await client.board()
        await tsl.lines(LineQuery(limit=100))
        members, tsls = [], []
        for moment in reversed(moments):
            members.append(await timed(client.members(as_of=moment)))
            tsls.append(await timed(tsl.lines(LineQuery(as_of=moment, limit=100))))
        times = {
            "As of: member status and ARP limits": members,
            "As of: effective TSLs": tsls,
            "As of: both": [one + other for one, other in zip(members, tsls, strict=True)],
            "Handover": [await timed(reports.handover()) for _ in range(5)],
        }
        day = (datetime.now(UTC) - timedelta(days=2)).date()
        for format in ("xml", "csv", "html"):
            times[f"Daily report as {format.upper()}"] = [await timed(reports.daily_report_file(format, day))]
        return times


def main() -> None:
    with TemporaryDirectory() as folder:
        database = large_database(Path(folder))
        moments = make_history(database)
        with Server("--db", database) as server:
            times = asyncio.run(measure(server.url, moments))
    print("| Work | Runs | Median | Slowest | Target |\n|---|--:|--:|--:|--:|")
    for work, runs in times.items():
        target = f"{TARGET_MS:,} ms" if work.startswith("As of") else ""
        print(
            f"| {work} | {len(runs)} | {statistics.median(runs):,.0f} ms | {max(runs):,.0f} ms | {target} |"
        )


if __name__ == "__main__":
    main()
