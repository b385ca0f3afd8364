"""Traders, products and TSLs of the demo scenarios."""

from collections.abc import Mapping
from itertools import cycle, islice
from itertools import product as combinations
from random import Random

from backend.demo.seeding import Seeding
from backend.features.tsl import journal
from backend.features.tsl.queries import access_of
from domain.events import EventDraft
from domain.tsl.book import Book
from domain.tsl.checker import OLD_MAXIMA
from domain.tsl.edits import (
    TSL_TYPES,
    Capacity,
    Definition,
    Edits,
    OldLimit,
    Phase,
    Product,
    Trader,
    TslType,
    UserGroup,
)
from domain.tsl.wording import edit_count_words

Clearers = Mapping[str, str | None]

EXCHANGE_LIMITS: Mapping[TslType, int] = {"on_book": 9_999, "calendar_spread": 99_999, "tes": 999_999}
TRADERS, PRODUCTS, PRODUCT_GROUPS, DEFINITIONS = 5_000, 3_000, 50, 100_000

CAST = Edits(
    products=[
        Product("FESX", "INDEX_FUTURES", "future", "10", "EUR"),
        Product("FDAX", "INDEX_FUTURES", "future", "25", "EUR"),
        Product("OESX", "INDEX_OPTIONS", "option", "10", "EUR"),
    ],
    users=[
        Trader("NOVLO", "TRD001", "DESK1", "TRD", True),
        Trader("NOVLO", "TRD002", "DESK1", "TRD", True),
        Trader("NOVLO", "TRD003", None, "TRD", True),
    ],
)
_MORE_PRODUCTS = [
    Product("FSMI", "INDEX_FUTURES", "future"),
    Product("ODAX", "INDEX_OPTIONS", "option"),
    *(Product(name, "RATE_FUTURES", "future") for name in ("FGBL", "FGBM", "FGBS")),
    Product("OGBL", "RATE_OPTIONS", "option"),
    Product("FVS", "VOLATILITY", "future"),
]
# One of each way in which a limit comes about.
_NOVLO = [
    Definition("clearer", "NOVLO", "INDEX_FUTURES", limit=8_000),
    Definition("clearer", "NOVLO", "INDEX_FUTURES", tsl_type="tes", limit=250_000),
    Definition("clearer", "NOVLO", "INDEX_OPTIONS", limit=5_000),
    Definition("participant", "NOVLO", "INDEX_FUTURES", "DESK1", limit=7_000),
    Definition("participant", "NOVLO", "RATE_FUTURES", "DESK1", limit=2_500),
    Definition("participant", "NOVLO", user="TRD001", product="FESX", limit=7_500),
    Definition("participant", "NOVLO", user="TRD002", product="FESX", limit=8_500),
    Definition("participant", "NOVLO", user="TRD002", product="FSMI", limit=0),
    Definition("participant", "NOVLO", user="TRD001", product="OGBL", limit=1_000),
]
_OLD_AT_NOVLO: Mapping[tuple[str, str, str, TslType], int | None] = {
    ("NOVLO", "TRD003", "FVS", "on_book"): None,
    ("NOVLO", "TRD002", "FSMI", "on_book"): 500,
    ("NOVLO", "TRD001", "FDAX", "on_book"): 9_000,
}


def seed_cast(seeding: Seeding) -> None:
    _store(seeding, CAST)


def seed_crowd(seeding: Seeding) -> None:
    _store(seeding, crowd_edits(access_of(seeding.tx).clearers, seeding.random("tsl")))


def seed_migration(seeding: Seeding) -> None:
    """The older regime mostly matches the TSLs. NOVLO's differs in each way, and it prepares a new desk."""
    book, edits = journal.current(seeding.tx).book, Edits(phase=[Phase(migrating=True)])
    for name, own in book.participants.items():
        for product, tsl_type in combinations(book.products, TSL_TYPES):
            most = OLD_MAXIMA[tsl_type]
            for user in own.traders:
                limit = book.limit(name, user, product, tsl_type)
                limit = min(most if limit is None else limit, most)
                limit = _OLD_AT_NOVLO.get((name, user, product, tsl_type), limit)
                edits.old_limits.append(OldLimit(name, user, None, product, tsl_type, limit))
        for group, tsl_type in combinations(book.product_groups, TSL_TYPES):
            edits.old_limits.append(OldLimit(name, None, group, None, tsl_type, OLD_MAXIMA[tsl_type]))
    edits.user_groups.append(UserGroup("NOVLO", "DESK2"))
    edits.limits.append(Definition("participant", "NOVLO", "INDEX_FUTURES", "DESK2", limit=1_500))
    _store(seeding, edits)


def seed_large(seeding: Seeding) -> None:
    _store(seeding, large_edits(access_of(seeding.tx).clearers, seeding.random("tsl")))


def _store(seeding: Seeding, edits: Edits) -> None:
    """Stores edits unchecked and under one event, for a quick start and a short log."""
    tx = seeding.tx
    version = journal.append_unchecked(tx, edits)
    text = f"TSL data set up: {edit_count_words(edits.counts())}"
    tx.emit(EventDraft(type="tsl_changed", text=text, detail={"version": version}))


def _exchange_limits(groups: list[str]) -> list[Definition]:
    """The last group has no limit off-book, so that there is something unlimited to find."""
    every = combinations(groups, EXCHANGE_LIMITS.items())
    return [
        Definition("exchange", None, group, tsl_type=kind, limit=limit) for group, (kind, limit) in every
    ][:-1]


def _some_limit(random: Random, tsl_type: TslType) -> int:
    return random.randrange(1_000, 10_000, 250) * (EXCHANGE_LIMITS[tsl_type] + 1) // 10_000


def crowd_edits(clearers: Clearers, random: Random) -> Edits:
    products = CAST.products + _MORE_PRODUCTS
    groups = sorted({each.product_group for each in products})
    edits = Edits(_MORE_PRODUCTS, [], [Capacity("NOVLO", "OGBL", False)], _exchange_limits(groups) + _NOVLO)
    for name, clearer in clearers.items():
        if clearer and name != "ORBAM":
            edits.limits.append(Definition("clearer", name, groups[-1], tsl_type="tes", limit=50_000))
        if name == "NOVLO":
            continue
        users = [f"TRD{number:03}" for number in range(1, random.randint(4, 6))]
        edits.users += [
            Trader(name, user, desk, "TRD", True) for user, desk in zip(users, cycle(["FLOW", "PROP"]))
        ]
        for group, tsl_type in combinations(groups, TSL_TYPES[:2]):
            if clearer and group != groups[-1] and random.random() < 0.6:
                limit = _some_limit(random, tsl_type)
                edits.limits.append(Definition("clearer", name, group, tsl_type=tsl_type, limit=limit))
        for desk, group in combinations(["FLOW", "PROP"], random.sample(groups, 2)):
            edits.limits.append(
                Definition("participant", name, group, desk, limit=_some_limit(random, "on_book"))
            )
        if not clearer:
            edits.limits.append(
                Definition("participant", name, groups[-1], "FLOW", tsl_type="tes", limit=20_000)
            )
        limit = random.choice([500, 750, 1_000])
        edits.limits.append(Definition("participant", name, user=users[-1], product="FGBL", limit=limit))
    return edits


def large_edits(clearers: Clearers, random: Random, definitions: int = DEFINITIONS) -> Edits:
    """With the cast's, exactly the stated numbers of traders, products and definitions."""
    added = [f"GROUP{number:02}" for number in range(3, PRODUCT_GROUPS + 1)]
    edits = Edits(limits=_exchange_limits(["INDEX_FUTURES", "INDEX_OPTIONS", *added]))
    for number, group in zip(range(len(CAST.products) + 1, PRODUCTS + 1), cycle(added)):
        edits.products.append(Product(f"P{number:04}", group, "option" if number % 2 else "future"))
    numbers = {name: len(CAST.users) * (name == "NOVLO") for name in clearers}
    for name in islice(cycle(clearers), TRADERS - len(CAST.users)):
        number = numbers[name] = numbers[name] + 1
        desk = f"DESK{number % 3 + 1}" if number % 10 else None
        edits.users.append(Trader(name, f"TRD{number:03}", desk, "TRD", True))

    book = Book().edited(CAST).edited(edits)
    places = list(combinations(sorted(book.product_groups), TSL_TYPES))
    for name, clearer in clearers.items():
        if clearer:
            edits.capacity += [
                Capacity(name, each.product, False) for each in random.sample(edits.products, 20)
            ]
        for party, desk, count in [
            ("clearer", None, 60 * bool(clearer)),
            *(("participant", f"DESK{n}", 20) for n in (1, 2, 3)),
        ]:
            edits.limits += [
                Definition._make((party, name, group, desk, None, None, kind, _some_limit(random, kind)))
                for group, kind in random.sample(places, count)
            ]
    width = len(edits.products) * len(TSL_TYPES)
    for place in sorted(random.sample(range(len(edits.users) * width), definitions - len(edits.limits))):
        trader, product = edits.users[place // width], edits.products[place % width // len(TSL_TYPES)]
        kind = TSL_TYPES[place % len(TSL_TYPES)]
        limit = 0 if random.random() < 0.05 else _some_limit(random, kind) // 4 + random.randrange(100)
        edits.limits.append(
            Definition(
                "participant", trader.participant, None, None, trader.user, product.product, kind, limit
            )
        )
    return edits
