"""A small order gateway: it asks Riskdesk before it sends, and cancels what Riskdesk deletes.

It trades for NOVLO on a demo server until that member is halted, or for a minute.
See docs/integrator/order-gateway.md.
"""

import asyncio
import os
import secrets
from typing import Any

from api_client import Client, LogRestored, Unreachable, new_key
from api_client.pretrade import PretradeApi
from domain.pretrade.views import Verdict

MEMBER = "NOVLO"
ORDER = {"member": MEMBER, "trader": "TRD001", "product": "FESX", "account": "A1", "side": "buy"}


class Gateway:
    def __init__(self, feed: Client) -> None:
        self.gate = PretradeApi(feed)
        # Stands for the exchange: the IDs of the orders that are on it.
        self.on_exchange: set[str] = set()
        # A deletion can overtake the answer that accepted its order.
        self.deleted: set[str] = set()

    async def ask(self, item: dict[str, Any]) -> Verdict:
        """No answer is not a yes. Under the same key, asking again counts nothing twice."""
        key = new_key()
        while True:
            try:
                return (await self.gate.post_orders([item], key=key))[0]
            except Unreachable as error:
                print(f"holding {item['id']}: {error}")
                await asyncio.sleep(1)

    async def enter(self, id: str, quantity: int) -> Verdict:
        verdict = await self.ask({"action": "add", "id": id, "quantity": quantity, **ORDER})
        if not verdict.accepted:
            print(f"refused {id}: {verdict.reason}: {verdict.message}")
            return verdict
        await asyncio.sleep(verdict.delay_ms / 1000)
        if id not in self.deleted:
            self.on_exchange.add(id)
            print(f"sent {id}" + (f" after {verdict.delay_ms} ms" if verdict.delay_ms else ""))
        return verdict

    def cancel_deleted(self, ids: list[str]) -> None:
        self.deleted.update(ids)
        for id in sorted(self.on_exchange.intersection(ids)):
            self.on_exchange.remove(id)
            print(f"cancelled {id}")

    async def follow(self, reader: Client, after: int, log_id: str) -> None:
        def cancel_all(_: LogRestored) -> None:
            # The restored book may lack these orders, and then no stop would name them.
            self.cancel_deleted(list(self.on_exchange))

        async for event in reader.follow(
            after, type=["orders_deleted"], member=MEMBER, log_id=log_id, on_restore=cancel_all
        ):
            self.cancel_deleted(event.detail["order_ids"])


async def main() -> None:
    url = os.environ["RISKDESK_URL"]
    async with (
        Client(url, token=os.environ["FEED_TOKEN"]) as feed,
        Client(url, token=os.environ["READER_TOKEN"], read_only=True) as reader,
    ):
        gateway = Gateway(feed)
        # A real gateway stores its cursor, and goes on from it after a restart.
        page = await reader.events(latest=True, limit=1)
        following = asyncio.create_task(gateway.follow(reader, page.next, page.log_id))
        for _ in range(60):
            verdict = await gateway.enter(secrets.token_hex(3).upper(), 10)
            await asyncio.sleep(1)
            if following.done():
                # Without the events it would miss a deletion, so it must not trade on.
                following.result()
            if verdict.reason == "halted":
                break
        following.cancel()
        print(f"{len(gateway.on_exchange)} orders are left on the exchange")


if __name__ == "__main__":
    asyncio.run(main())
