"""Decides each action. Checks run in one order: known parties, halt, TSL, interval, book."""

from dataclasses import replace
from typing import Any

from domain.pretrade import clearing
from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.directory import Directory, is_halted
from domain.pretrade.ledger import Covering, Ledger
from domain.pretrade.orders import Order, Terms, interned, shared

# An order's terms, the limits that cover it, its TSL and its delay. Adds that differ only in ID and
# quantity share these, so they are looked up once and cached.
Precheck = tuple[Terms, Covering, int | None, int]


class Gate:
    def __init__(self, directory: Directory, ledger: Ledger) -> None:
        self.directory = directory
        self.ledger = ledger
        self._prechecks: dict[tuple[Any, ...], Precheck] = {}

    @property
    def size(self) -> int:
        """The number of cached entries."""
        return len(self._prechecks) + len(self.ledger.known_terms)

    def use_directory(self, directory: Directory) -> None:
        """Switch to a newer directory. If only members' statuses changed, keep the cache for the others."""
        old, self.directory = self.directory, directory
        if old == directory:
            return
        if (
            old.members.keys() == directory.members.keys()
            and replace(old, members=directory.members) == directory
        ):
            changed = {
                member for member, status in old.members.items() if status != directory.members[member]
            }
            self._prechecks = {
                key: precheck for key, precheck in self._prechecks.items() if key[0] not in changed
            }
        else:
            self._prechecks = {}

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
            self.directory.status_of(action.member)
        raise Refused("unknown_order", f"there is no working order {action.id}")

    def _add(self, action: Action, now_ms: int) -> int:
        key = (
            action.member, action.trader, action.product, action.account, action.side, action.tsl_type,
            action.put_call, action.kind, action.contract, action.validity, action.persistent,
            action.counterparty,
        )  # fmt: skip
        quantity = action.quantity or 0
        precheck = self._prechecks.get(key)
        if precheck is None or not quantity:
            precheck = self._prechecks[interned(key)] = self._precheck(action)
        terms, covering, size_limit, delay_ms = precheck
        order = Order(action.id, terms, 0, now_ms)
        ledger = self.ledger
        if order.id in ledger.orders.first:
            ledger.orders.check_new(order)
        if size_limit is not None and quantity > size_limit:
            self.directory.check_size(terms.member, terms.trader, terms, quantity)
        ledger.admit(order, covering, quantity, now_ms)
        ledger.orders.add(order)
        return delay_ms

    def _precheck(self, action: Action) -> Precheck:
        terms = shared(self.directory.terms(action))
        delay_ms = self.directory.check_may_trade(terms)
        size_limit = self.directory.size_limit(terms.member, terms.trader, terms)
        return terms, self.ledger.covering(terms), size_limit, delay_ms

    def _modify(self, action: Action, now_ms: int) -> int:
        directory = self.directory
        if not action.quantity:
            raise incomplete(action, "quantity")
        # A halt has deleted the order, and is the better answer than "unknown order".
        if action.member and directory.status_of(action.member).halted:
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
    """Only the quantity may change, since the other terms decide which limits cover the order."""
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
