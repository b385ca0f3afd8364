"""A simple venue trades against the gate. Its reports come late, twice, and across the gateway's requests."""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from random import Random

import pytest

from backend.features.pretrade.archive import archive_ended_orders
from tests.support.orders import (
    act,
    add,
    limits,
    net,
    reasons,
    set_book,
    set_order_limit,
    stop,
    working,
)


@dataclass(eq=False)
class VenueOrder:
    id: str
    side: str
    total: int
    filled: int = 0
    is_live: bool = True
    # A gateway has one request under way for an order, until the venue's answer has been booked.
    is_busy: bool = False

    @property
    def left(self):
        return max(self.total - self.filled, 0) if self.is_live else 0


class Venue:
    def __init__(self, world, seed):
        self.world, self.random, self.numbers = world, Random(seed), count()
        self.orders, self.requests, self.reports, self.position = [], [], [], 0

    async def enter(self):
        order = VenueOrder(
            f"O{next(self.numbers)}", self.random.choice(["buy", "sell"]), self.random.randint(5, 40)
        )
        if await reasons(self.world, add(order.total, order.id, side=order.side)) == [None]:
            self.orders.append(order)

    async def request(self):
        if order := self._any(lambda order: not order.is_busy):
            new_id = self.random.choice([order.id, f"O{next(self.numbers)}"])
            modify = act("modify", order.id, new_id=new_id, total_quantity=self.random.randint(1, 50))
            item = self.random.choice([modify, modify, act("cancel", order.id)])
            if await reasons(self.world, item) == [None]:
                order.is_busy = True
                self.requests.append((order, item))

    async def answer(self):
        if self.requests:
            order, item = self.requests.pop(self.random.randrange(len(self.requests)))
            if not order.left or self.random.random() < 0.4:
                refusal = act(
                    f"{item['action']}_rejected", self.random.choice([order.id, item.get("new_id", order.id)])
                )
                self.reports.append(([refusal] * self.random.randint(1, 2), order))
                return
            order.id, order.total = item.get("new_id", order.id), item.get("total_quantity", order.total)
            order.is_live, order.is_busy = item["action"] == "modify", False

    async def trade(self):
        if order := self._any(lambda order: order.left):
            lots = self.random.randint(1, order.left)
            order.filled += lots
            self.position += lots if order.side == "buy" else -lots
            fill = act("fill", order.id, lots, exec_id=f"X{next(self.numbers)}")
            self.reports += [([fill], None)] * self.random.randint(1, 2)

    async def deliver(self, everything=False):
        self.random.shuffle(self.reports)
        if self.random.random() < 0.3:
            archive_ended_orders(self.world.backend)
        number = len(self.reports) if everything else self.random.randint(0, 3)
        some, self.reports = self.reports[:number], self.reports[number:]
        assert not any(await reasons(self.world, *(item for items, _ in some for item in items)))
        for _, order in some:
            if order:
                order.is_busy = False

    async def run(self, steps):
        for step in self.random.choices(
            [self.enter, self.request, self.answer, self.trade, self.deliver], k=steps
        ):
            await step()

    async def settle(self):
        while self.requests:
            await self.answer()
        await self.deliver(everything=True)

    def book(self):
        return {order.id: order.left for order in self.orders if order.left}

    def _any(self, wanted):
        return self.random.choice([order for order in self.orders[-8:] if wanted(order)] or [None])


@pytest.mark.parametrize("seed", range(4))
async def test_the_gate_ends_with_the_venues_book_and_position(world, seed):
    await set_book(world, volume=400)
    await set_order_limit(world, max_long=250, max_short=250)
    venue = Venue(world, seed)
    await venue.run(150)
    await venue.settle()
    with closing(world.second_server()) as restarted:
        assert await working(world) == await working(restarted) == venue.book()
    lots = Counter()
    for order in venue.orders:
        lots[order.side] += order.left
    counts = {
        each.name: each.count for limit in await limits(world, order_limits=True) for each in limit.counters
    }
    long, short = lots["buy"] + venue.position, lots["sell"] - venue.position
    assert counts == {"volume": lots.total(), "long": long, "short": short}

    await venue.run(40)
    await stop(world)
    await venue.settle()
    named = {
        id for each in await world["alp1"].all_events("orders_deleted") for id in each.detail["order_ids"]
    }
    assert set(venue.book()) <= named
    assert (await working(world), await net(world)) == ({}, venue.position)
