"""How fast the database grows: `python -m benchmarks.growth`.

Each kind of work runs on a fresh demo database of each kind, in this process, with the clock a second on for
each step. The figure is the growth of the database divided by the work done. It leaves out the write-ahead
log, which does not grow with time. PostgreSQL is vacuumed every 100 steps, as autovacuum would.
"""

import asyncio
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import text

from tests.support.arp import set_limit
from tests.support.orders import act, add, post
from tests.support.postgres import PostgresServer
from tests.support.reports import release, stop
from tests.support.world import SqliteFiles, World

MEMBERS = ("ALPFR", "BERZH", "NOVLO", "ORBAM", "KITPA")


async def change_a_limit(world, step):
    await set_limit(world, amount=1_000 * (step + 1))


async def stop_and_release(world, step):
    await stop(world)
    await release(world)


async def post_figures(world, step):
    await world["feed"].post_figures({"member": member, "total_margin": step} for member in MEMBERS)


async def post_one_order(world, step):
    await post(world, act("cancel", f"A{step - 1}") if step % 2 else add(1, f"A{step}"), key=f"{step:032}")


async def post_many_orders(world, step):
    ids = [f"{step}-{each}" for each in range(500)]
    await post(world, *(add(1, id) for id in ids), *(act("cancel", id) for id in ids), key=f"{step:032}")


# The work, how often it runs, and how many of the named unit one run does.
WORK = {
    "A change of a risk limit": (change_a_limit, 500, 1),
    "A stop and its release, each with two users": (stop_and_release, 100, 1),
    "A member's figures": (post_figures, 600, len(MEMBERS)),
    "An order action, sent alone": (post_one_order, 1_000, 1),
    "An order action, in batches of 1,000": (post_many_orders, 40, 1_000),
}


def size(world, databases):
    database = world.backend.database
    if database.is_sqlite:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    else:
        databases.run("VACUUM", database.url.database)
        query = "SELECT pg_database_size(current_database())"
    with database.reading() as connection:
        return connection.scalar(text(query))


async def bytes_each(databases, work, steps, units):
    with closing(World(databases.fresh())) as world:
        before = size(world, databases)
        for step in range(steps):
            world.clock.advance(seconds=1)
            await work(world, step)
            if step % 100 == 99:
                world.run_periodic_jobs()
                size(world, databases)
        return (size(world, databases) - before) / (steps * units)


async def main():
    postgres = PostgresServer()
    try:
        with TemporaryDirectory() as folder:
            kinds = SqliteFiles(Path(folder)), postgres
            print("| Bytes for | SQLite | PostgreSQL |\n|---|--:|--:|")
            for name, work in WORK.items():
                sizes = [f"{await bytes_each(databases, *work):,.0f}" for databases in kinds]
                print(f"| {name} | {' | '.join(sizes)} |", flush=True)
    finally:
        postgres.stop()


if __name__ == "__main__":
    asyncio.run(main())
