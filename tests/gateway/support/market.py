"""Random trading between the demo's trader and venue, and what must hold after it, whatever went wrong."""

from collections import Counter

from api_client.pretrade import PretradeApi
from gateway.demo.trader import ScriptedTrader
from gateway.demo.venue import SimulatedVenue
from gateway.fix.session import Session
from gateway.fix.settings import SessionSettings

# While the member is stopped, every quantity is this or more, so the venue can tell such a request.
AFTER_A_STOP = 1000


class WatchedVenue(SimulatedVenue):
    def __init__(self, session):
        super().__init__(session)
        self.received, self.largest_quantity = Counter(), 0

    def on_message(self, session, message):
        self.received[message["11"]] += 1
        self.largest_quantity = max(self.largest_quantity, int(message["38"]))
        super().on_message(session, message)


class Market:
    def __init__(self, engine, random):
        self.random, self.stopped, self.stops = random, False, 0
        self.venue = WatchedVenue(Session(engine, SessionSettings("VENUE", "ALPFR")))
        settings = SessionSettings("NOVLO1", "RISKDESK", initiator=True)
        self.trader = ScriptedTrader(Session(engine, settings), "TRD001", random)

    def act(self):
        """Like many trading programs, the trader sends while it is logged off too, and resends later."""
        random, trader, venue = self.random, self.trader, self.venue
        for _ in range(random.randint(1, 4)):
            quantity = random.randint(1, 20) + AFTER_A_STOP * self.stopped
            own = trader.orders and random.choice(list(trader.orders.values()))
            choice = random.randrange(10)
            if choice < 3 or not own:
                trader.add(quantity)
            elif choice < 6:
                trader.replace(own, quantity)
            elif choice < 7:
                trader.cancel(own)
            elif venue.book:
                order = random.choice(list(venue.book.values()))
                venue.fill(order, random.randint(1, order.leaves))
        venue.work(random.randrange(8))

    async def stop(self, first, second):
        await self._with_four_eyes("stop_member", first, second)
        self.stopped, self.stops = True, self.stops + 1

    async def release_when_answered(self, first, second):
        """Not while a request from the time of the stop is on its way, since it would then rightly pass."""
        self.venue.work(10_000)
        if not self.trader.unanswered:
            self.stopped = False
            await self._with_four_eyes("release_member", first, second)

    async def _with_four_eyes(self, type, first, second):
        await second.approve(
            (await first.submit({"type": type, "member": "NOVLO", "reason": "Test"})).request_id
        )

    async def check(self, operator):
        venue, trader = self.venue, self.trader
        everything = [*venue.book.values(), *venue.done.values()]
        assert set(venue.received.values()) <= {1}, "a request reached the venue twice"
        assert venue.largest_quantity < AFTER_A_STOP, "a request from after a stop reached the venue"
        assert not trader.unanswered, f"never answered: {list(trader.unanswered)}"

        at_the_venue = {each.order_id: each.leaves for each in venue.book.values()}
        assert {each.order_id: each.leaves for each in trader.orders.values()} == at_the_venue
        booked = (await PretradeApi(operator).orders(limit=100_000)).items
        by_first_id = {"-".join(name.split("-")[:2]): each.leaves for name, each in venue.book.items()}
        assert {each.id: each.quantity for each in booked} == by_first_id

        position = sum(each.filled if each.entry["54"] == "1" else -each.filled for each in everything)
        rows = (await operator.request("GET", "/v1/positions")).json()["items"]
        assert (trader.position, sum(row["net"] for row in rows)) == (position, position)
        assert (await operator.member("NOVLO")).cancels_outstanding == 0
