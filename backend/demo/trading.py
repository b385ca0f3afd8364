"""The simulator's order flow. It reads what is working from the database, and so survives a restart."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from random import Random
from typing import Any

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from backend.core.pipeline import apply
from backend.core.tokens import find_caller
from backend.db import bulk_sql
from backend.db.tables import members
from backend.demo import cast, large, shift
from backend.demo.market import Market
from backend.demo.seeding import Seeding
from backend.features.pretrade import store
from backend.features.pretrade.batches import decide
from backend.features.pretrade.counting import start_counting
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.tables import positions
from backend.features.prices.feed import take_prices
from domain.errors import Refusal
from domain.events import EventDraft
from domain.pretrade.actions import Action
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.pretrade.order_limits import OrderLimit
from domain.pretrade.overrides import GrantOverride
from domain.prices.models import PriceBatch

Item = dict[str, Any]

TRADERS = ("TRD001", "TRD002", "TRD003")
# Where every member trades, and how often: product and account.
MARKETS = {("FESX", "A1"): 5, ("FDAX", "P1"): 2, ("OESX", "M1"): 3}
OPENING_PRICES = {"FESX": 5_200, "FDAX": 21_400, "OESX": 85}
# How many working orders a member aims for.
TARGET_ORDERS = {"NOVLO": 210, "ORBAM": 60, "PELVI": 170}
USUAL_TARGET_ORDERS = 12
# This member's target exceeds its book limit, so it is blocked now and then.
GREEDY = "PELVI"
ACTIVE_EACH_SECOND = 6
OVERRIDE_AT_SECOND = 120
_OVERRIDE = GrantOverride(
    member="JUNST",
    trader="TRD001",
    product="FDAX",
    side="buy",
    quantity=200,
    minutes=30,
    reason="A large hedge",
)
_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def order_id(second: int, number: int) -> str:
    """Six base-36 characters, like the exchange's own."""
    value = int("K00000", 36) + second * 36**2 + number
    return "".join(_DIGITS[value // 36**place % 36] for place in reversed(range(6)))


def price_of(product: str, second: int) -> int:
    return round(OPENING_PRICES[product] * (1 + 0.004 * math.sin(second / 40)))


def priced(order: Item, second: int) -> Item:
    """A point on the passive side of the market."""
    return order | {"price": price_of(order["product"], second) + (-1 if order["side"] == "buy" else 1)}


def new_order(random: Random, member: str, id: str) -> Item:
    ((product, account),) = random.choices(list(MARKETS), list(MARKETS.values()))
    order = {"action": "add", "id": id, "member": member, "trader": random.choice(TRADERS)}
    order |= {"product": product, "account": account, "side": random.choice(["buy", "sell"])}
    if product == "OESX":
        order |= {"put_call": random.choice(["put", "call"]), "kind": "quote"}
    return order | {"quantity": random.randint(1, 10) * 5}


def seed_crowd(seeding: Seeding) -> None:
    clients = [id for id, party in seeding.tx.members().items() if party.clearer]
    _seed_limits(seeding, clients)
    take_prices(seeding.tx, PriceBatch(**_prices(0)))
    _seed_order_limits(seeding, clients)
    _seed_orders(seeding, {member: 70 if member == GREEDY else _target(member) for member in clients})


def seed_large(seeding: Seeding) -> None:
    _seed_limits(seeding, large.EVERYONE)
    _seed_orders(seeding, dict.fromkeys(large.EVERYONE, 12))


async def trade_in_crowd(market: Market) -> None:
    await _trade(market, shift.EVERYONE, always=["NOVLO", GREEDY])


async def grant_an_override(market: Market) -> None:
    def grant() -> None:
        # The operator may have moved the member to another clearer meanwhile.
        with suppress(Refusal), market.backend.writing(urgent=False) as tx:
            tx.caller = find_caller(tx, "alp2") or tx.caller
            apply(tx, _OVERRIDE)

    if market.second == OVERRIDE_AT_SECOND:
        await run_in_threadpool(grant)


async def trade_in_large(market: Market) -> None:
    await _trade(market, large.EVERYONE, always=[])


def _target(member: str) -> int:
    return TARGET_ORDERS.get(member, USUAL_TARGET_ORDERS)


def _seed_limits(seeding: Seeding, clients: Sequence[str]) -> None:
    """Stores all limits under one event, which keeps the log short."""
    random = seeding.random("pre-trade limits")
    intervals = [IntervalLimit(Scope(member, "FESX", "A"), 60, 3, 200, 10_000) for member in clients]
    books = []
    for member in clients:
        volume = 1_500 if member == GREEDY else max(_target(member) * random.choice([25, 30, 40]), 1_000)
        books.append(BookLimit(Scope(member, "FESX", "A"), [volume, None, None, None, None]))
    books.append(BookLimit(Scope("NOVLO", "OESX", "M"), [4_000, 2_000, 2_000, 1_500, 1_500]))
    books.append(BookLimit(Scope("NOVLO", "FDAX", "P", trader="TRD003"), [None, 600, 600, None, None]))
    intervals.append(IntervalLimit(Scope("NOVLO", "OESX", "M", subgroup="TRD"), 10, 5, max_transactions=100))
    version = seeding.tx.emit(EventDraft(type="pretrade_set_up", text="Pre-trade limits set up"))
    store.save_definitions(seeding.tx, "interval", [(limit, version) for limit in intervals])
    store.save_definitions(seeding.tx, "book", [(limit, version) for limit in books])


def _seed_order_limits(seeding: Seeding, clients: Sequence[str]) -> None:
    """The cast has none, so that a visitor's own orders for it may have any price."""
    random, tx = seeding.random("positions"), seeding.tx
    limits = [
        OrderLimit(Scope(member, "FDAX", ""), Decimal(2), Decimal(50_000_000), (6_000, 6_000))
        for member in clients
        if member not in (id for id, *_ in cast.FIRMS)
    ]
    store.save_definitions(tx, "order", [(limit, tx.events[-1].seq) for limit in limits])
    held = [
        (member, product, account, "", "", "", random.randint(-90, 90) * 10)
        for member in clients
        for product, account in MARKETS
    ]
    bulk_sql.upsert(tx.connection, positions, held)
    start_counting(tx, [(limit, None) for limit in limits])


def _prices(second: int) -> Item:
    """Each is a snapshot without a number, so that the feed goes on after a restart."""
    items = [{"product": product, "price": price_of(product, second)} for product in OPENING_PRICES]
    return {"items": items, "group": "INDEX", "snapshot": True}


def _seed_orders(seeding: Seeding, counts: dict[str, int]) -> None:
    random = seeding.random("orders")
    owners = [member for member, count in counts.items() for _ in range(count)]
    items = [new_order(random, member, order_id(0, -number)) for number, member in enumerate(owners)]
    decide(seeding.tx, [Action(**priced(item, 0)) for item in items])


async def _trade(market: Market, everyone: Sequence[str], always: Sequence[str]) -> None:
    random = market.random("trading")
    active = sorted({*random.sample(everyone, ACTIVE_EACH_SECOND), *always})
    working, halted = await run_in_threadpool(_working_and_halted, market, active)
    items: list[Item] = []
    for number, member in enumerate(active):
        # A halted firm's gateway tries again now and then.
        if member not in halted or random.random() < 0.1:
            items += _next_actions(random, member, working[member], order_id(market.second, number))
    await market.post("/v1/prices", _prices(market.second))
    items = [priced(each, market.second) if each["action"] == "add" else each for each in items]
    await market.post("/v1/orders", {"items": items})


def _working_and_halted(
    market: Market, active: Sequence[str]
) -> tuple[dict[str, list[tuple[str, int]]], set[str]]:
    working = defaultdict(list)
    with market.backend.reading() as session:
        for order in sorted(Journal.of(session).orders_of(active), key=lambda order: order.id):
            working[order.terms.member].append((order.id, order.quantity))
        halted = {
            member for (member,) in session.rows(select(members.c.id).where(members.c.status == "HALT"))
        }
    return working, halted


def _next_actions(random: Random, member: str, working: list[tuple[str, int]], new_id: str) -> Iterator[Item]:
    full = len(working) >= _target(member)
    if not full and all(id != new_id for id, _ in working):
        order = new_order(random, member, new_id)
        fat_finger = random.random() < 0.01
        yield order | {"quantity": order["quantity"] * 2_000} if fat_finger else order
    if working and (full or random.random() < 0.4):
        id, quantity = random.choice(working)
        action = random.choice(["cancel", "fill", "fill", "modify"])
        changed = random.randint(1, 10) * 5
        lots = changed if action == "modify" else min(changed, quantity)
        yield {"action": action, "id": id, "member": member, "quantity": lots}
