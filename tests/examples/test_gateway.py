from api_client import Client
from examples.pretrade.gateway import Gateway
from tests.support.orders import working


async def test_it_asks_again_without_counting_twice_and_cancels_what_a_stop_deletes(world, line, monkeypatch):
    async def no_wait(_):
        pass

    monkeypatch.setattr("asyncio.sleep", no_wait)
    gateway = Gateway(Client(transport=line, token=world["feed"].token))
    line.loses_answer_to = "/v1/orders"
    assert (await gateway.enter("A1", 10)).accepted
    assert (len(line.writes), gateway.on_exchange, await working(world)) == (2, {"A1"}, {"A1": 10})
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Runaway")
    (event,) = await world["alpview"].all_events("orders_deleted")
    gateway.cancel_deleted(event.detail["order_ids"])
    assert ((await gateway.enter("A2", 10)).reason, gateway.on_exchange) == ("halted", set())
