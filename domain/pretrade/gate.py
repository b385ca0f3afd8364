"""Decides each action. Checks run in one order: known parties, halt, TSL, interval, book."""

from dataclasses import replace
from typing import Any

from domain.pretrade import clearing
from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.directory import Directory, is_halted
from domain.pretrade.ledger import Covering, Ledger
from domain.pretrade.orders import Order, Terms, interned, shared

# Adds that differ only in ID and quantity share a lane, which is looked up and checked once: the
# order's terms, the limits over it, its TSL and its delay.
Lane = tuple[Terms, Covering, int | None, int]


class Gate:
    def __init__(self, directory: Directory, ledger: Ledger) -> None:
        self.directory = directory
        self.ledger = ledger
        self._lanes: dict[tuple[Any, ...], Lane] = {}

    @property
    def size(self) -> int:
        """How much it has looked up and remembers."""
        return len(self._lanes) + len(self.ledger.known_terms)

    def follow(self, directory: Directory) -> None:
        """Take a newer directory. If only members' standings differ, the other members keep their lanes."""
        old, self.directory = self.directory, directory
        if old == directory:
            return
        if (
            old.members.keys() == directory.members.keys()
            and replace(old, members=directory.members) == directory
        ):
            moved = {
                member for member, standing in old.members.items() if standing != directory.members[member]
            }
            self._lanes = {key: lane for key, lane in self._lanes.items() if key[0] not in moved}
        else:
            self._lanes = {}

    def submit(self, action: Action, now_ms: int) -> int:
        """Apply an action and return the delay that goes with it, or raise `Refused`."""
        verb = action.action
        if verb == "add":
            return self._add(action, now_ms)
        if verb == "cancel":
            order = self.find(action)
            self.ledger.reduce(order, order.quantity)
        elif verb == "modify":
            return self._modify(action, now_ms)
        elif verb == "fill":
            if not action.quantity:
                raise incomplete(action, "quantity")
            order = self.find(action)
            self.ledger.reduce(order, min(action.quantity, order.quantity))
        else:
            clearing.submit(self.directory, self.ledger.orders, action, now_ms)
        return 0

    def candidates(self, action: Action) -> list[Order]:
        """The working orders in view that an action could be about."""
        in_view = self.directory.members
        return [
            order
            for order in self.ledger.orders.named(action.id)
            if (member := order.terms.member) in in_view and member == (action.member or member)
        ]

    def find(self, action: Action) -> Order:
        member = action.member or ""
        if member in self.directory.members and (order := self.ledger.orders.get(action.id, member)):
            return order
        found = self.candidates(action)
        if len(found) == 1:
            return found[0]
        if found:
            raise Refused("ambiguous_order", f"several members have an order {action.id}: name the member")
        if action.member:
            self.directory.standing(action.member)
        raise Refused("unknown_order", f"there is no working order {action.id}")

    def _add(self, action: Action, now_ms: int) -> int:
        key = (
            action.member, action.trader, action.product, action.account, action.side, action.tsl_type,
            action.put_call, action.kind, action.contract, action.validity, action.persistent,
            action.counterparty,
        )  # fmt: skip
        quantity = action.quantity or 0
        lane = self._lanes.get(key)
        if lane is None or not quantity:
            lane = self._lanes[interned(key)] = self._open_lane(action)
        terms, covering, size_limit, delay_ms = lane
        order = Order(action.id, terms, 0, now_ms)
        ledger = self.ledger
        if order.id in ledger.orders.first:
            ledger.orders.check_new(order)
        if size_limit is not None and quantity > size_limit:
            self.directory.check_size(terms.member, terms.trader, terms, quantity)
        ledger.admit(order, covering, quantity, now_ms)
        ledger.orders.add(order)
        return delay_ms

    def _open_lane(self, action: Action) -> Lane:
        terms = shared(self.directory.terms(action))
        delay_ms = self.directory.check_may_trade(terms)
        size_limit = self.directory.size_limit(terms.member, terms.trader, terms)
        return terms, self.ledger.covering(terms), size_limit, delay_ms

    def _modify(self, action: Action, now_ms: int) -> int:
        directory = self.directory
        if not action.quantity:
            raise incomplete(action, "quantity")
        # A halt has deleted the order, and is the better answer than "unknown order".
        if action.member and directory.standing(action.member).halted:
            raise is_halted(action.member)
        order = self.find(action)
        terms = order.terms
        _check_same_terms(terms, action)
        delay_ms = directory.check_may_trade(terms)
        trader = action.trader or terms.trader
        if trader != terms.trader:
            directory.check_trader(terms.member, trader)
        directory.check_size(terms.member, trader, terms, action.quantity)
        self.ledger.admit(order, self.ledger.covering(terms), action.quantity, now_ms)
        return delay_ms


def _check_same_terms(terms: Terms, action: Action) -> None:
    """Changing anything but the quantity would move the order out from under its limits."""
    if terms.kind == "give_up":
        raise Refused("order_mismatch", f"{action.id} is a give-up: cancel it and give up again")
    if (
        (action.product and action.product != terms.product)
        or (action.side and action.side != terms.side)
        or (action.account and action.account[0].upper() != terms.account)
        or (action.put_call and terms.put_call and action.put_call != terms.put_call)
    ):
        was = " ".join(filter(None, (terms.side, terms.product, terms.put_call)))
        message = f"a modify changes only the quantity: {action.id} is a {was} in account {terms.account}"
        raise Refused("order_mismatch", message)
