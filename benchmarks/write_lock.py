"""How long the largest commands of defaults, FX, settlement, flexible contracts and TSLs hold the write lock.

The backend runs in this process on `large`. As a server does, it syncs every commit and makes checkpoints in
the background. Each row runs once, and gives the longest of its writes, from getting the lock to releasing
it. A long write asks now and then whether a stop waits, and would give way to it. The last column is the
longest time for which it held the lock without asking.
Name parts to run only those: `python -m benchmarks.write_lock fx tsl`.
"""

import argparse
import asyncio
import gc
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, date, datetime, timedelta
from itertools import cycle, islice, pairwise, product
from pathlib import Path
from random import Random
from string import ascii_uppercase
from tempfile import TemporaryDirectory
from typing import Any

from api_client import Client
from api_client.tsl import TslApi
from backend.core.backend import Backend
from backend.core.jobs import CHECKPOINT_SECONDS, run_periodic_jobs
from backend.core.settings import Settings
from backend.core.tokens import issue_token
from backend.db.database import Database
from backend.db.write_lock import WriteLock
from backend.demo import large
from backend.demo.scenarios import find_scenario
from backend.features.default.handlers.declaring import MAX_ROUNDS
from backend.features.default.store import StoredFund, load_fund, save_fund
from backend.features.fx.cases import find_case, save_case
from backend.features.tsl import journal
from backend.offline import Offline
from backend.wiring import create_backend
from benchmarks.large import large_database, on_postgres
from domain.base import MAX_BATCH
from domain.calendar import add_business_days, business_day, end_of_day
from domain.default.fund import MAX_GROUPS, Rank, Scenario
from domain.default.series import Round
from domain.fx.commands import MAX_CONTRACTS, MAX_POSITIONS
from domain.fx.dmp import MAX_OFFERS, Dmp, Offer
from domain.fx.market import Side
from domain.tsl.edits import Definition
from domain.tsl.queries import GapQuery

CLEARERS = [id for id, _, clearer, _ in large.FIRMS if clearer is None]
Part = Callable[["House"], AsyncIterator[str]]


class TimedLock(WriteLock):
    def __init__(self, database: Database) -> None:
        super().__init__(urgent_may_pass=not database.is_sqlite)
        # For each write: when it began, each time that it asked for urgent writers, and when it ended.
        self.held: list[list[float]] = []
        self._times: list[float] = []

    @contextmanager
    def acquire(self, *, urgent: bool) -> Iterator[None]:
        with super().acquire(urgent=urgent):
            self._times = [time.perf_counter()]
            try:
                yield
            finally:
                self.held.append([*self._times, time.perf_counter()])

    def urgent_is_waiting(self) -> bool:
        self._times.append(time.perf_counter())
        return super().urgent_is_waiting()


class House:
    """A client of the house, and a clock that a part can move."""

    def __init__(self, url: str) -> None:
        self.now = datetime.now(UTC)
        database = Database(url)
        self.lock = database.write_lock = TimedLock(database)
        settings = Settings(exception_multiplier=1_500)
        self.backend: Backend = create_backend(database, settings, lambda: self.now)
        with self.backend.writing() as tx:
            token, _ = issue_token(tx, "ops1", timedelta(days=30))
        transport = Offline(self.backend, find_scenario("large"), 1).transport
        self.client = Client(transport=transport, token=token, timeout=300)

    @property
    def yesterday(self) -> date:
        return add_business_days(business_day(self.now), -1)

    async def do(self, type: str, **fields: Any) -> None:
        outcome = await self.client.submit({"type": type, **fields})
        assert outcome.status == "done"

    def end_the_day(self) -> None:
        self.now = end_of_day(business_day(self.now)) + timedelta(minutes=1)
        with self.backend.writing(urgent=False):
            pass

    def products(self) -> list[Any]:
        with self.backend.reading() as session:
            return list(journal.current(session).book.products.values())


async def fx(house: House) -> AsyncIterator[str]:
    pairs = [f"{''.join(name)}/USD" for name in islice(product(ascii_uppercase, repeat=3), MAX_CONTRACTS)]
    days = [add_business_days(house.yesterday, -back) for back in range(MAX_BATCH // MAX_CONTRACTS)]
    prices = [{"contract": pair, "day": str(day), "settlement": "1.1"} for pair in pairs for day in days]
    await house.do("import_fx_prices", prices=prices)
    yield f"Import of {len(prices):,} FX prices"

    for number, held in enumerate([pairs[:1], pairs], 1):
        case, defaulter, where = f"DMP-{number}", CLEARERS[number], f"in {len(held):,} of the contracts"
        others = cycle(each for each in large.EVERYONE if each != defaulter)
        share = MAX_POSITIONS // len(held)
        positions = [
            {"contract": pair, "account": f"A{row}", "tier": "own"}
            | (
                {"member": next(others), "position": -10}
                if row
                else {"member": defaulter, "position": 5 * share}
            )
            for pair in held
            for row in range(share)
        ]
        await house.do("import_fx_positions", day=str(house.yesterday), positions=positions)
        yield f"Import of {len(positions):,} FX positions {where}"
        ends_at = (house.now + timedelta(hours=1)).isoformat()
        await house.do("open_dmp", member=defaulter, notice="In default", ends_at=ends_at)
        yield "  Opening a DMP on them"
        _add_offers(house, case, held[0], MAX_OFFERS - 1)
        offer = {"case": case, "member": CLEARERS[0], "account": "P1", "contract": held[0], "quantity": 1}
        await house.do("make_dmp_offer", **offer, price="1.1")
        await house.do("allot_dmp_offer", **offer)
        await house.do("confirm_dmp_offer", **offer)
        yield f"  The last of {MAX_OFFERS:,} offers, its allotment and its confirmation"
        await house.do("end_dmp", case=case, prices=dict.fromkeys(held, "1.09"))
        yield "  Ending the DMP"
        house.end_the_day()
        house.end_the_day()
        house.lock.held.clear()


def _add_offers(house: House, case: str, contract: str, count: int) -> None:
    terms: dict[str, Any] = {"contract": contract, "side": Side.LONG, "quantity": 1, "price": "1.1"}
    members = cycle(CLEARERS[3:])
    offers = [Offer(member=next(members), account=f"B{number}", **terms) for number in range(count)]
    with house.backend.writing() as tx:
        found = find_case(tx, Dmp, case)
        save_case(tx, found.model_copy(update={"offers": offers}), found.version)
    house.lock.held.clear()


async def fund(house: House) -> AsyncIterator[str]:
    groups = [f"G{number}" for number in range(MAX_GROUPS)]
    rng = Random(1)
    rows = [
        {"member": member, "group": group, "amount": rng.randrange(10**6, 10**7), "rank": rank}
        for rank, member, group in islice(product(Rank, CLEARERS, groups), MAX_BATCH)
    ]
    margins = [{"group": each, "margin": 10**9} for each in groups]
    await house.do("set_default_fund", groups=margins, contributions=rows)
    yield f"Import of a fund of {len(rows):,} contributions"
    losses = dict.fromkeys(groups, 10**7)
    await house.do("declare_default", defaulter=CLEARERS[0], losses=losses)
    yield "  Declaring a default"
    with house.backend.writing() as tx:
        stored = load_fund(tx)
        # A round keeps a copy of the fund if the fund has changed since.
        rounds = [
            Round(scenario=Scenario(defaulter=each, losses=losses), fund=stored.fund)
            for each in CLEARERS[1 : MAX_ROUNDS - 1]
        ]
        save_fund(tx, stored.version, StoredFund(**dict(stored, earlier=rounds)))
    house.lock.held.clear()
    await house.do("declare_default", defaulter=CLEARERS[MAX_ROUNDS], losses=losses)
    yield f"  Declaring round {MAX_ROUNDS}, with another fund in each round"


async def close_out(house: House) -> AsyncIterator[str]:
    clients = [f"X{number:04}" for number in range(large.CLIENTS)]
    members = [{"member": each, "name": "Client", "clearer": CLEARERS[-1]} for each in clients]
    await house.do("import_parties", members=members)
    house.lock.held.clear()
    names = [f"C{number}" for number in range(MAX_BATCH)]
    await house.do(
        "close_out_member",
        member=CLEARERS[-1],
        reason="Insolvent",
        trades=[
            {"contract": name, "quantity": 5, "price": 102, "client": client}
            for name, client in zip(names, cycle(clients))
        ],
        contracts=[{"contract": name, "size": 10} for name in names],
        prices=[{"contract": name, "source": "trade", "price": 100} for name in names for _ in range(10)],
    )
    yield f"Close-out of {len(names):,} trades for {len(clients)} NCMs"


async def settlement(house: House) -> AsyncIterator[str]:
    products = cycle(each.product for each in house.products())
    names = [{"product": next(products), "contract": f"C{number}"} for number in range(MAX_BATCH)]
    await house.do("set_settlement_contracts", contracts=[each | {"class": "index"} for each in names])
    yield f"Listing {len(names):,} contracts for settlement"
    prices = [each | {"price": 5_000 + number} for number, each in enumerate(names)]
    for _ in range(2):
        await house.do("set_settlement_prices", day=str(house.yesterday), prices=prices, reason="No feed")
    yield "  The house's prices for all of them, and their correction"
    run_periodic_jobs(house.backend)
    yield "  Keeping the closes of the past days"


async def flex(house: House) -> AsyncIterator[str]:
    terms = {"underlying": "share", "size": 100, "last_expiry": "2099-12-18", "highest_strike": 9, "fee": 1}
    products = [terms | {"product": each.product, "kind": each.kind} for each in house.products()]
    await house.do("set_flex_products", products=products)
    yield f"Terms of flexible contracts in all {len(products):,} products"


async def tsl(house: House) -> AsyncIterator[str]:
    api = TslApi(house.client)
    with house.backend.reading() as session:
        book = journal.current(session).book
    traders = [(name, user) for name, own in book.participants.items() for user in own.traders]
    places = islice(product(book.products, traders), 1_000_000)
    limits = [
        Definition("participant", name, user=user, product=each, limit=7) for each, (name, user) in places
    ]
    draft = await api.add_draft(limits)
    await house.do("apply_tsl_draft", draft=draft.id)
    yield f"Import of {len(limits):,} TSL definitions, over all participants"
    # The scenario's day orders expire first, since that is the gate's work and not the report's.
    house.end_the_day()
    run_periodic_jobs(house.backend)
    house.lock.held.clear()
    await house.do("start_tsl_migration")
    house.end_the_day()
    assert (await api.differences(GapQuery(day=house.yesterday))).total
    await house.do("end_tsl_migration")
    yield "A migration phase: its start, the end of a day, that day's report, and its end"


PARTS: dict[str, Part] = {each.__name__: each for each in (fx, fund, close_out, settlement, flex, tsl)}


async def make_checkpoints(database: Database) -> None:
    while database.is_sqlite:
        await asyncio.sleep(CHECKPOINT_SECONDS)
        await asyncio.to_thread(database.checkpoint)


async def measure(url: str, parts: list[str]) -> None:
    house = House(url)
    checkpoints = asyncio.create_task(make_checkpoints(house.backend.database))
    print("| Work | Writes | Longest | Without giving way |\n|---|--:|--:|--:|")
    for name in parts:
        house.lock.held.clear()
        async for work in PARTS[name](house):
            held = house.lock.held
            whole = max(each[-1] - each[0] for each in held) * 1_000
            unbroken = max(end - start for each in held for start, end in pairwise(each)) * 1_000
            print(f"| {work} | {len(held):,} | {whole:,.0f} ms | {unbroken:,.0f} ms |", flush=True)
            held.clear()
    checkpoints.cancel()
    house.backend.database.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    arguments = parser.parse_args()
    gc.set_threshold(1_000_000)  # As in a worker process, which is where a server runs these commands.
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url = large_database(folder)
        if arguments.postgres:
            url = stack.enter_context(on_postgres(folder))
        asyncio.run(measure(url, arguments.parts or list(PARTS)))


if __name__ == "__main__":
    main()
