"""The simulator's order flow. It reads what is working from the database, and so survives a restart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from backend.db.tables import members
from backend.demo import large, shift
from backend.demo.market import Market
from backend.demo.seeding import Seeding
from backend.features.pretrade import store
from backend.features.pretrade.batches import decide
from backend.features.pretrade.journal import Journal
from domain.events import EventDraft
from domain.pretrade.actions import Action
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope

Item = dict[str, Any]

TRADERS = ("TRD001", "TRD002", "TRD003")
# Where every member trades, and how often: product and account.
MARKETS = {("FESX", "A1"): 5, ("FDAX", "P1"): 2, ("OESX", "M1"): 3}
# How many working orders a member aims for.
TARGET_ORDERS = {"NOVLO": 210, "ORBAM": 60, "PELVI": 170}
USUAL_TARGET_ORDERS = 12
# This member's target exceeds its book limit, so it is blocked now and then.
GREEDY = "PELVI"
ACTIVE_EACH_SECOND = 6
_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def order_id(second: int, number: int) -> str:
    """Six base-36 characters, like the exchange's own."""
    value = int("K00000", 36) + second * 36**2 + number
    return "".join(_DIGITS[value // 36**place % 36] for place in reversed(range(6)))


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
    _seed_orders(seeding, {member: 70 if member == GREEDY else _target(member) for member in clients})


def seed_large(seeding: Seeding) -> None:
    _seed_limits(seeding, large.EVERYONE)
    _seed_orders(seeding, dict.fromkeys(large.EVERYONE, 12))


async def trade_in_crowd(market: Market) -> None:
    await _trade(market, shift.EVERYONE, always=["NOVLO", GREEDY])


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


def _seed_orders(seeding: Seeding, counts: dict[str, int]) -> None:
    random = seeding.random("orders")
    owners = [member for member, count in counts.items() for _ in range(count)]
    items = [new_order(random, member, order_id(0, -number)) for number, member in enumerate(owners)]
    decide(seeding.tx, [Action(**item) for item in items])


async def _trade(market: Market, everyone: Sequence[str], always: Sequence[str]) -> None:
    random = market.random("trading")
    active = sorted({*random.sample(everyone, ACTIVE_EACH_SECOND), *always})
    working, halted = await run_in_threadpool(_working_and_halted, market, active)
    items: list[Item] = []
    for number, member in enumerate(active):
        # A halted firm's gateway tries again now and then.
        if member not in halted or random.random() < 0.1:
            items += _next_actions(random, member, working[member], order_id(market.second, number))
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
