"""Decides each action. Checks run in one order: known parties, halt, TSL, interval, book."""

from domain.pretrade import clearing
from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.directory import Directory, is_halted
from domain.pretrade.ledger import Ledger
from domain.pretrade.orders import Order


class Gate:
    def __init__(self, directory: Directory, ledger: Ledger) -> None:
        self.directory = directory
        self.ledger = ledger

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

    def find(self, action: Action) -> Order:
        """The working order that an action is about."""
        member = action.member
        if member:
            self.directory.standing(member)
            namesakes = self.ledger.orders.by_id.get(action.id)
            if namesakes and member in namesakes:
                return namesakes[member]
            raise Refused("unknown_order", f"{member} has no working order {action.id}")
        found = [order for order in self.ledger.orders.named(action.id) if order.member in self.directory.members]
        if len(found) > 1:
            raise Refused("ambiguous_order", f"several members have an order {action.id}: name the member")
        if not found:
            raise Refused("unknown_order", f"there is no working order {action.id}")
        return found[0]

    def _add(self, action: Action, now_ms: int) -> int:
        directory, ledger = self.directory, self.ledger
        order = directory.draft(action, now_ms)
        quantity = action.quantity or 0
        delay_ms = directory.check_may_trade(order)
        ledger.orders.check_new(order)
        directory.check_size(order.member, order.trader, order, quantity)
        ledger.admit(order, quantity, now_ms)
        ledger.orders.add(order)
        return delay_ms

    def _modify(self, action: Action, now_ms: int) -> int:
        directory = self.directory
        if not action.quantity:
            raise incomplete(action, "quantity")
        # A halt has deleted the order, and is the better answer than "unknown order".
        if action.member and directory.standing(action.member).halted:
            raise is_halted(action.member)
        order = self.find(action)
        _check_same_order(order, action)
        delay_ms = directory.check_may_trade(order)
        trader = action.trader or order.trader
        if trader != order.trader:
            directory.check_trader(order.member, trader)
        directory.check_size(order.member, trader, order, action.quantity)
        self.ledger.admit(order, action.quantity, now_ms)
        return delay_ms


def _check_same_order(order: Order, action: Action) -> None:
    """Anything but the quantity would move the order out from under its limits."""
    if order.kind == "give_up":
        raise Refused("order_mismatch", f"{order.id} is a give-up: cancel it and give up again")
    if (
        (action.product and action.product != order.product)
        or (action.side and action.side != order.side)
        or (action.account and action.account[0].upper() != order.account)
        or (action.put_call and order.put_call and action.put_call != order.put_call)
    ):
        was = " ".join(filter(None, (order.side, order.product, order.put_call)))
        message = f"a modify changes only the quantity: {order.id} is a {was} in account {order.account}"
        raise Refused("order_mismatch", message)
