"""The TSL workbench on `large`, and on `large` with ten times the definitions.

Everything goes over HTTP to a `riskdesk serve` on SQLite with full sync, as the house, which sees all
45 million effective limits. A view is one window of 200 lines, as the console asks for it, and is timed
until the client has parsed it. Each figure for a view is the median of three runs, each after an edit, so no
run finds a selection from the one before; only "open" also pays for rebuilding after that edit. Memory is
the peak resident size that Linux reports. For the server it is the sum of its own peak and its workers'.
"""

import asyncio
import gc
import statistics
import subprocess
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from random import Random

from api_client import Client
from api_client.tsl import TslApi
from backend.db.database import Database
from backend.demo.tsl import DEFINITIONS, large_edits
from backend.features.tsl import journal
from backend.features.tsl.queries import access_of
from backend.server import WORKERS_START_SECONDS
from backend.wiring import create_backend
from benchmarks.large import large_database
from console.panes.tsl.importing import draft_from_files
from domain.tsl.commands import ApplyTslDraft, SetTsl
from domain.tsl.edits import Definition, Edits
from domain.tsl.queries import DifferenceQuery, LineQuery, ReviewQuery
from formats.tables import write_table
from tests.support.process import RISKDESK, Server, environment
from tests.support.terminal import Terminal

WINDOW, RUNS = 200, 3
END = 15_000_000 - WINDOW

VIEWS = {
    "Jump to the end": LineQuery(offset=END),
    "Filter: decided by an exception": LineQuery(decided_by=["exception"]),
    "Filter: one trader ID, 2,000 to 5,000": LineQuery(text="TRD007", min_limit=2_000, max_limit=5_000),
    "Sort by limit": LineQuery(sort="limit"),
    "By product, sorted, in the middle": LineQuery(by="product", sort="-limit", offset=END // 2),
    "Exceptions only, sorted, 200 different values": LineQuery(
        decided_by=["exception"], tsl_type="tes", sort="limit", offset=3_000
    ),
}
TARGETS = {
    **dict.fromkeys(["Open, after an edit", *VIEWS], "200 ms"),
    "Open as of an earlier time": "1,000 ms",
    "Difference of a draft that changes one exchange limit": "500 ms",
    "Check and import every definition": "5 s",
    "Console memory": "120 MB",
    "Server memory with the import": "1 GB",
}


def prepare(folder: Path, definitions: int) -> tuple[str, Path]:
    """A database with this many definitions, and a file that changes every one of them."""
    url = large_database(folder)
    backend = create_backend(Database(url, durable=False))
    with backend.writing() as tx:
        book = journal.current(tx).book
        if missing := definitions - DEFINITIONS:
            more = large_edits(access_of(tx).clearers, Random(2), definitions).limits
            edits = Edits(
                limits=[each for each in more if each.user and book.defined(each) is None][:missing]
            )
            journal.append_unchecked(tx, edits)
            book = journal.current(tx).book
    backend.database.close()
    changed = (each._replace(limit=(each.limit or 0) + 1) for each in book.definitions())
    write_table(folder / "limits.csv", Definition._fields, changed)
    return url, folder / "limits.csv"


async def timed(work: Awaitable[object]) -> float:
    start = time.perf_counter()
    await work
    return time.perf_counter() - start


async def browse(client: Client) -> dict[str, str]:
    api, times = TslApi(client), dict[str, list[float]]()

    async def difference(limit: int) -> None:
        draft = await api.add_draft([Definition("exchange", None, "GROUP07", limit=limit)])
        assert (await api.draft(draft.id)).changes["fall"]
        await api.difference(draft.id, DifferenceQuery(limit=WINDOW))

    for run in range(RUNS):
        earlier = datetime.now(UTC)
        for limit in range(10):  # Enough to push the earlier state out of the server's memory.
            await client.submit(
                SetTsl(set_by="exchange", product_group="GROUP03", tsl_type="tes", limit=900_000 + limit)
            )
        work = {
            name: api.lines(query.model_copy(update={"limit": WINDOW}))
            for name, query in {"Open, after an edit": LineQuery(), **VIEWS}.items()
        }
        work["Difference of a draft that changes one exchange limit"] = difference(5_000 + run)
        if run == 0:
            work["Open as of an earlier time"] = api.lines(LineQuery(as_of=earlier, limit=WINDOW))
            work["Review"] = api.review(ReviewQuery(limit=WINDOW))
        for name, each in work.items():
            times.setdefault(name, []).append(await timed(each))
    return {name: f"{statistics.median(each) * 1_000:,.0f} ms" for name, each in times.items()}


async def import_all(client: Client, file: Path) -> dict[str, str]:
    start = time.perf_counter()
    draft = await draft_from_files(client, {"limits": file}, lambda done, total: None)
    assert draft.edits["limits"] == draft.rows
    await client.submit(ApplyTslDraft(draft=draft.id))
    return {"Check and import every definition": f"{time.perf_counter() - start:.1f} s"}


def peak_memory(process: int) -> str:
    return f"{_peak_kilobytes(process) / 1_024:,.0f} MB"


def _peak_kilobytes(process: int) -> int:
    folder = Path(f"/proc/{process}")
    status = dict(line.split(":", 1) for line in (folder / "status").read_text().splitlines())
    children = [int(each) for task in folder.glob("task/*/children") for each in task.read_text().split()]
    return int(status["VmHWM"].split()[0]) + sum(map(_peak_kilobytes, children))


def console_memory(login: dict[str, str]) -> str:
    with Terminal([*RISKDESK, "connect"], **login) as terminal:
        terminal.wait_for("1 of 480")
        for keys, shown in (
            ("5", "1 of 15,000,000"),
            ("G", "15,000,000 of"),
            ("og", " 1 of 15"),
            ("/blocked\r", "/ blocked"),
        ):
            terminal.send(keys)
            terminal.wait_for(shown)
        return peak_memory(terminal.process.pid)


def export(login: dict[str, str], rows: int) -> str:
    """Reads that many rows of the export of everything, and looks at the exporter's memory."""
    command = [*RISKDESK, "tsl", "effective", "--format", "csv"]
    with subprocess.Popen(command, env=environment(**login), stdout=subprocess.PIPE) as process:
        assert process.stdout
        start = time.perf_counter()
        for _ in range(rows):
            assert process.stdout.readline()
        result = f"{peak_memory(process.pid)}, {rows / (time.perf_counter() - start):,.0f} rows a second"
        process.kill()
    return result


@asynccontextmanager
async def as_the_house(url: str, folder: Path) -> AsyncIterator[tuple[Server, Client]]:
    """A new server whose workers have all started, and that has shown the explorer once."""
    settings = folder / "settings.toml"
    settings.write_text("exception_multiplier = 1500")
    with Server("--db", url, "--config", settings, "--log-level", "warning") as server:
        async with Client(server.url, timeout=120) as client:
            await client.login("ops1", "demo")
            await TslApi(client).lines(LineQuery())
            await asyncio.sleep(WORKERS_START_SECONDS + 3)
            yield server, client


async def measure(folder: Path, definitions: int) -> dict[str, str]:
    url, file = prepare(folder, definitions)
    async with as_the_house(url, folder) as (server, client):
        figures = await browse(client) | {"Server memory while browsing": peak_memory(server.process.pid)}
        login = {
            "RISKDESK_URL": server.url,
            "RISKDESK_TOKEN": str(client.token),
            "XDG_CONFIG_HOME": str(folder),
        }
        figures["Console memory"] = console_memory(login)
        for rows in (30_000, 1_000_000) if definitions == DEFINITIONS else ():
            figures[f"Export, after {rows:,} rows"] = export(login, rows)
    async with as_the_house(url, folder) as (server, client):
        figures |= await import_all(client, file)
        return figures | {"Server memory with the import": peak_memory(server.process.pid)}


def main() -> None:
    # The import is timed in this process, so collect garbage as the `riskdesk` command does.
    gc.set_threshold(50_000)
    columns = []
    for definitions in DEFINITIONS, 10 * DEFINITIONS:
        with tempfile.TemporaryDirectory() as folder:
            columns.append(asyncio.run(measure(Path(folder), definitions)))
    print("| Work | Target | 100,000 definitions | 1,000,000 definitions |\n|---|---|--:|--:|")
    for name, figure in columns[0].items():
        print(f"| {name} | {TARGETS.get(name, '')} | {figure} | {columns[1].get(name, '')} |")


if __name__ == "__main__":
    main()
