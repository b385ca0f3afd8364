import argparse
import multiprocessing
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from backend.server import WORKERS_START_SECONDS
from benchmarks import stops
from benchmarks.large import large_database, on_postgres
from benchmarks.stops import faults
from benchmarks.stops.jobs import JOBS, run_job
from benchmarks.stops.stream import Stream, p99
from tests.support.process import Server

# The stream runs until the job is done, and for at least this many timed requests.
LEAST_SAMPLES = 100


def measure(name: str, stream: Stream, url: str) -> str:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=run_job, args=(name, url, theirs), daemon=True)
    process.start()
    theirs.close()
    ours.recv()
    done, times = Event(), list[float]()
    with ThreadPoolExecutor(1) as pool:
        orders = pool.submit(stream.send_orders, done)
        try:
            while not ours.poll() or len(times) < LEAST_SAMPLES:
                times += stream.round()
        finally:
            done.set()
    seconds = ours.recv()
    figures = statistics.median(times), p99(times), max(times), orders.result()
    return f"| {name} | {seconds:.1f} s | {len(times):,} | {' | '.join(f'{each:,.0f}' for each in figures)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=stops.__doc__)
    parser.add_argument("--postgres", action="store_true", help="two servers, with the job on the other one")
    parser.add_argument(
        "--same-server", action="store_true", help="with --postgres, the job beside the stops"
    )
    parser.add_argument("jobs", nargs="*", help="words from the names of the jobs to run, or `faults`")
    arguments = parser.parse_args()
    wanted = [name for name in JOBS if any(word in name for word in arguments.jobs or [""])]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        database = large_database(folder)
        if arguments.postgres:
            database = stack.enter_context(on_postgres(folder))
        with ExitStack() as running:
            servers = [running.enter_context(Server("--db", database)) for _ in range(1 + arguments.postgres)]
            stream = Stream(servers[0].url)
            time.sleep(WORKERS_START_SECONDS + 5 * len(servers))
            # A server's very first stop has a target of its own, which `after_a_restart` measures.
            list(stream.round())
            with_faults, rows = not arguments.jobs or "faults" in arguments.jobs, list[faults.Row]()
            if with_faults:
                rows += faults.bad_bodies(servers[0])
            print("| Meanwhile | Job | Requests | Median, ms | p99, ms | Worst, ms | Worst order, ms |")
            print("|---|---|---|---|---|---|---|")
            for name in wanted:
                print(measure(name, stream, servers[0 if arguments.same_server else -1].url), flush=True)
            if with_faults and arguments.postgres:
                rows.append(faults.beside_a_frozen_server(stream, servers[1], database))
        if with_faults:
            rows.append(faults.after_a_restart(stream, database))
            print("\n| Measure | Result | Target |\n|---|---|---|")
            print("\n".join(f"| {' | '.join(row)} |" for row in rows))


if __name__ == "__main__":
    main()
