"""The waterfall and attribution: `python -m benchmarks.default`.

The fund has 200 members, each in all 13 groups and of mixed ranks. The loss is just short of all
there is, so that all 16 steps run and the last one has to round. Attribution has 100,000 opposite
accounts in one tier and closes out half of what they hold, so that every account needs a share and
a lot. Data is seeded. Each figure is the median and the worst wall-clock time of the runs, after one
run to warm up. Reading a file includes the table reader, but not starting Python.
"""

import random
import statistics
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.default.fund import Contribution, Fund, Group, Rank, Scenario
from domain.default.series import Series
from domain.default.whatif import analyse
from domain.fx.attribution import Holding, attribute
from domain.fx.market import Side, Tier
from formats.fx import read_holdings
from formats.tables import write_table

GROUPS = [f"G{number:02}" for number in range(13)]


def made_up_default(members: int) -> tuple[Fund, Scenario]:
    rng = random.Random(7)

    def amount(most: int) -> Decimal:
        return Decimal(rng.randrange(most * 10, most * 100)) / 100

    contributions = [
        Contribution(
            member=f"M{number:04}", group=group, amount=amount(5_000_000), rank=rng.choice(list(Rank))
        )
        for number in range(members)
        for group in GROUPS
    ]
    fund = Fund(
        groups=[Group(group=name, margin=amount(10**9)) for name in GROUPS], contributions=contributions
    )
    held = {name: sum(each.amount for each in contributions if each.group == name) for name in GROUPS}
    # One group has no loss, so that every layer has something to spill over.
    losses = {name: held[name] * 3 for name in GROUPS[1:]}
    return fund, Scenario(defaulter="M0000", losses=losses, defaulter_further=Decimal(10**6))


def made_up_book(accounts: int) -> tuple[list[Holding], int]:
    rng = random.Random(7)
    book = [Holding(f"A{number:07}", Tier.CLIENT, -rng.randint(1, 500)) for number in range(accounts)]
    rng.shuffle(book)
    return book, -sum(each.position for each in book) // 2


def report(work: str, target: str, runs: int, run: Callable[[], object]) -> None:
    run()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        run()
        times.append((time.perf_counter() - start) * 1000)
    print(f"| {work} | {statistics.median(times):,.1f} ms | {max(times):,.1f} ms | {target} |", flush=True)


def main() -> None:
    print("| Work | Median | Worst | Target |\n|---|---:|---:|---:|")
    fund, scenario = made_up_default(200)
    assert all(step.total for step in analyse(Series(fund, scenario)).steps)
    report("Waterfall, 200 members in 13 groups", "50 ms", 50, lambda: analyse(Series(fund, scenario)))
    report("The same, with one member's answers", "", 20, lambda: analyse(Series(fund, scenario), "M0001"))
    larger = made_up_default(2_000)
    report("Waterfall, 2,000 members in 13 groups", "", 5, lambda: analyse(Series(*larger)))

    book, quantity = made_up_book(100_000)
    report("Attribution, 100,000 accounts", "1,000 ms", 7, lambda: attribute(book, Side.LONG, quantity, 1))
    with TemporaryDirectory() as folder:
        path = Path(folder, "positions.csv")
        write_table(path, Holding._fields, book)
        report("The same, from a file", "", 5, lambda: attribute(read_holdings(path), Side.LONG, quantity, 1))
    book, quantity = made_up_book(1_000_000)
    report("Attribution, 1,000,000 accounts", "", 2, lambda: attribute(book, Side.LONG, quantity, 1))


if __name__ == "__main__":
    main()
