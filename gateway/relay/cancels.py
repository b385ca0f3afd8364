"""The gateway's own cancels: after a deletion in Riskdesk, or when a client has gone."""

from collections import OrderedDict, deque
from collections.abc import Iterable
from itertools import repeat

from gateway.fix import msg_type
from gateway.relay.context import Context
from gateway.relay.orders import CancelAttempt, Order
from gateway.relay.requests import Requests
from gateway.risk import items

REPEAT_SECONDS = 5
# The first few go out at once. Larger slices then need fewer commits.
FIRST_SLICE, LATER_SLICES = 10, 500


class Cancels:
    def __init__(self, context: Context, requests: Requests) -> None:
        self._context, self._requests, self._orders = context, requests, context.orders
        self.unconfirmed: OrderedDict[str, float] = OrderedDict()
        """By order, when its last cancel was sent; the oldest first."""
        self._deleted: deque[tuple[str, str, str]] = deque()
        requests.before_release = self.catch_up

    def on_deleted(self, member: str, ids: Iterable[str], reason: str) -> None:
        idle = not self._deleted
        self._deleted.extend(zip(ids, repeat(member), repeat(reason)))
        if idle:
            self._take_slice(FIRST_SLICE)

    def catch_up(self) -> None:
        """No new order goes to the venue before the cancels of a deletion that is known."""
        while self._deleted:
            self._take_deletion(*self._deleted.popleft())

    def cancel(self, order: Order, reason: str) -> None:
        if order.cancel_reason:
            return
        order.cancel_reason = reason
        self._orders.changed(order)
        if order.waiting:
            self._requests.withdraw(order, reason)
        if order.state != "done":
            self.send(order)

    def send(self, order: Order) -> None:
        context, last = self._context, order.attempt
        self.unconfirmed[order.id] = context.engine.clock.monotonic()
        self.unconfirmed.move_to_end(order.id)
        if not context.venue.logged_on:
            return
        # While a replace is under way, the venue may know the order by either ID. Each is tried in turn.
        of_step = (
            order.replacing
            if order.replacing and not (last and last.of_step == order.replacing)
            else order.current
        )
        step = self._orders.next_step(order)
        order.attempt = CancelAttempt(step, of_step, last.count + 1 if last else 1, order.state == "working")
        content = context.writer.cancel_request(context.clients[order.client], order, step, of_step)
        context.venue.send(msg_type.CANCEL, content)

    def send_if_overtaken(self, order: Order) -> None:
        """The order was acknowledged, or its replace answered. The last cancel may have missed it."""
        attempt = order.attempt
        if order.cancel_reason and (not attempt or attempt.refused or attempt.of_step != order.current):
            self.send(order)

    def send_all(self) -> None:
        for order in list(self._orders.open.values()):
            if order.cancel_reason:
                self.send(order)

    def repeat_overdue(self) -> None:
        overdue = self._context.engine.clock.monotonic() - REPEAT_SECONDS
        while self.unconfirmed and next(iter(self.unconfirmed.values())) <= overdue:
            self.send(self._orders.open[next(iter(self.unconfirmed))])

    def _take_slice(self, size: int = LATER_SLICES) -> None:
        for _ in range(min(size, len(self._deleted))):
            self._take_deletion(*self._deleted.popleft())
        if self._deleted:
            self._context.engine.store.after_commit(self._take_slice)

    def _take_deletion(self, id: str, member: str, reason: str) -> None:
        link = self._context.link
        if order := self._orders.open.get(id):
            order.deleted = True
            self._orders.changed(order)
            self.cancel(order, reason)
        elif self._orders.is_ours(id):
            link.book(items.cancel(id, member))
        else:
            link.note_unbooked(f"order {id} of {member} was deleted, but is not in this gateway's store")
