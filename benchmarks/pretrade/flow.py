import json
from itertools import count
from random import Random
from typing import Any

from backend.demo import trading

BATCH = 1_000


class Flow:
    """One gateway's orders, which it later modifies, cancels and fills."""

    def __init__(self, name: str, members: list[str]) -> None:
        self.members = members
        self.random = Random(name)
        self.ids = (f"{name}{number:07}" for number in count())
        self.working: list[dict[str, Any]] = []

    def add(self) -> dict[str, Any]:
        order = trading.new_order(self.random, self.random.choice(self.members), next(self.ids))
        order["price"] = self.price(order)
        self.working.append(order)
        return order

    def price(self, order: dict[str, Any]) -> str:
        return f"{trading.OPENING_PRICES[order['product']] + self.random.randint(-4, 4) / 2}"

    def mixed(self) -> dict[str, Any]:
        (action,) = self.random.choices(["add", "modify", "cancel", "fill"], [45, 10, 35, 10])
        if action == "add":
            return self.add()
        place = self.random.randrange(len(self.working))
        order = self.working[place]
        if action == "modify":
            self.working[place] = order = order | {
                "quantity": self.random.randint(1, 50),
                "price": self.price(order),
            }
        else:
            self.working[place] = self.working[-1]
            self.working.pop()
        return order | {"action": action} | ({"exec_id": next(self.ids)} if action == "fill" else {})

    def forget(self, members: list[str]) -> None:
        """A stop has deleted their orders."""
        self.working = [order for order in self.working if order["member"] not in members]

    def bodies(self, batches: int, size: int = BATCH, *, adding: bool = False) -> list[bytes]:
        draw = self.add if adding else self.mixed
        return [json.dumps({"items": [draw() for _ in range(size)]}).encode() for _ in range(batches)]
