"""Working orders, and the ended ones that a late report may still name."""

from collections.abc import Container, Iterable
from datetime import date

from msgspec import structs

from domain.pretrade.actions import Action, Refused
from domain.pretrade.orders import Ending, Order, OrderIndex


def execution_key(order: Order, exec_id: str) -> str:
    """It survives a replace, and differs for a later order that uses the same ID."""
    return f"{exec_id}\x1f{order.terms.member}\x1f{order.first_id or order.id}\x1f{order.entered_ms}"


class OrderStore:
    """An ID that was replaced stays as an ended order that points on.

    The first ID points to the present one and every other to the first, so a look-up takes two steps at most.
    """

    def __init__(self, orders: Iterable[Order] = (), day: date = date.min, tick: int = 0) -> None:
        self.working, self.ended = OrderIndex(), OrderIndex()
        for order in orders:
            (self.ended if order.ended else self.working).add(order)
        self.executions: dict[str, int] = {}
        """The lots of each fill that had an ID, by `execution_key`. A bust leaves 0."""
        self.cancelled = Ending("cancelled", day, tick)
        self.filled = Ending("filled", day, tick)

    def get(self, order_id: str, member: str) -> Order | None:
        """The order that has this ID, or had it last."""
        first = order = self._at(order_id, member)
        for _ in range(2):
            if order and order.ended and order.ended.successor:
                order = self._at(order.ended.successor, member)
        if not (first and order) or (order.ended and order.ended.successor):
            return None
        # A later order may have taken an ID on the way.
        return order if order.entered_ms == first.entered_ms else None

    def members_with(self, order_id: str) -> set[str]:
        return {order.terms.member for index in (self.working, self.ended) for order in index.named(order_id)}

    def candidates(self, action: Action, in_view: Container[str]) -> list[Order]:
        """The orders in view that an action could be about. Working ones hide those that have ended."""
        members = {action.member} if action.member else self.members_with(action.id)
        found = [order for each in members if each in in_view and (order := self.get(action.id, each))]
        return [order for order in found if not order.ended] or found

    def is_free(self, order_id: str, member: str) -> bool:
        order = self._at(order_id, member)
        return order is None or not (order.ended is None or order.is_outstanding)

    def check_free(self, order_id: str, member: str) -> None:
        if not self.is_free(order_id, member):
            raise Refused("duplicate_order", f"{member} already has a working order {order_id}")

    def end(self, order: Order, ending: Ending) -> None:
        if not order.ended:
            self.working.remove(order)
            self.ended.add(order)
        order.ended = ending

    def revive(self, order: Order) -> None:
        self.ended.remove(order)
        order.ended = None
        self.working.add(order)

    def rename(self, order: Order, new_id: str) -> None:
        """The new ID must be free."""
        old_id, first_id = order.id, order.first_id or order.id
        index = self.ended if order.ended else self.working
        index.remove(order)
        order.id, order.first_id = new_id, first_id
        index.add(order)
        for former, successor in {old_id: first_id, first_id: new_id}.items():
            if former != new_id and self.is_free(former, order.terms.member):
                ending = structs.replace(self.cancelled, cause="replaced", successor=successor)
                self.ended.add(Order(former, order.terms, 0, order.entered_ms, ended=ending))

    def _at(self, order_id: str, member: str) -> Order | None:
        return self.working.get(order_id, member) or self.ended.get(order_id, member)
