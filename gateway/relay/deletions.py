"""Follows the orders that Riskdesk has deleted, and mends its book after it was restored from a backup.

The server keeps a deleted order until the gateway confirms it. So no cursor is stored: after a start, the
first answer holds all that is still to be cancelled.
"""

import asyncio

from api_client import RiskdeskError
from api_client.pretrade import PretradeApi
from gateway.relay.cancels import Cancels
from gateway.relay.context import Context
from gateway.relay.outcomes import Outcomes
from gateway.relay.requests import Requests
from gateway.risk import items
from gateway.risk.link import RETRY_SECONDS

WAIT_SECONDS = 5
_REASONS = {
    "halt": "halted: {member} is halted",
    "trader_stop": "trader_stopped: the trader is stopped",
    "limit_breach": "limit_breach: {member} has breached a risk limit",
    "end_of_day": "end_of_day: the business day has ended",
}


class DeletionFollower:
    def __init__(
        self, context: Context, api: PretradeApi, requests: Requests, cancels: Cancels, outcomes: Outcomes
    ) -> None:
        self.asked_once = asyncio.Event()
        self._context, self._api = context, api
        self._requests, self._cancels, self._outcomes = requests, cancels, outcomes

    async def run(self) -> None:
        """While it is not up to date, nothing is posted and no order is let go."""
        context, link, store = self._context, self._context.link, self._context.engine.store
        cursor, log_id = 0, store.value("log_id")
        while True:
            wait = WAIT_SECONDS if link.may_send.is_set() else 0
            try:
                answer = await self._api.deletions(context.name, cursor, wait=wait, log_id=log_id)
            except RiskdeskError as error:
                link.may_send.clear()
                link.note_problem(error)
                self.asked_once.set()
                await context.engine.clock.sleep(RETRY_SECONDS)
                continue
            for each in answer.items:
                reason = _REASONS.get(each.cause, f"{each.cause}: Riskdesk has deleted the order")
                self._cancels.on_deleted(each.member, each.order_ids, reason.format(member=each.member))
            if answer.working is not None:
                self._mend({id: each.member for each in answer.working for id in each.order_ids})
            if answer.log_id != log_id:
                store.set_value("log_id", answer.log_id)
            # The first cancels leave now, and not after the next question has been put.
            store.commit()
            cursor, log_id = answer.next, answer.log_id
            if not wait:
                link.note_problem(None)
                link.may_send.set()
                self.asked_once.set()

    def _mend(self, working: dict[str, str]) -> None:
        """`working` is what the restored server holds for this gateway: members, by order ID."""
        context, orders, link = self._context, self._context.orders, self._context.link
        self._cancels.catch_up()
        for order in [order for order in orders.open.values() if order.waiting]:
            self._requests.withdraw(order, "risk_unavailable: Riskdesk was restored from a backup")
        live = [order for order in orders.open.values() if not order.deleted]
        for order in live:
            if order.id not in working:
                self._outcomes.book_as_working(order)
        link.book_trades_again(orders.open.keys() | working.keys())
        for order in live:
            if order.id in working and order.current:
                item = context.reader.modify(
                    context.parse(order, order.entry), order.id, context.parties[order.client]
                )
                link.book(item | {"observed": True})
        for id, member in working.items():
            if id not in orders.open and orders.is_ours(id):
                link.book(items.cancel(id, member))
