from random import Random

from api_client.pretrade import PretradeApi
from backend.features.pretrade.queries import listing, orders
from tests.support.orders import add, limits, post, set_book, set_interval


async def test_orders_are_sorted_across_runs_and_then_cut_to_the_window(world, monkeypatch):
    monkeypatch.setattr(orders, "RUN", 3)
    monkeypatch.setattr(listing, "CHUNK_SIZE", 2)
    quantities = Random(1).sample(range(1, 11), 10)
    await post(world, *(add(each, f"old{each:02}") for each in quantities[:5]))
    world.clock.advance(seconds=1)
    await post(world, *(add(each, f"new{each:02}", side="sell") for each in quantities[5:]))

    async def listed(**listing):
        page = await PretradeApi(world["alp1"]).orders(**listing)
        return [order.quantity for order in page.items], page.total

    newest, oldest = sorted(quantities[5:], reverse=True), sorted(quantities[:5], reverse=True)
    assert await listed() == (newest + oldest, 10)
    assert await listed(sort="quantity", offset=2, limit=3) == ([3, 4, 5], 10)
    assert await listed(sort="-quantity", offset=8) == ([2, 1], 10)
    assert await listed(text="SELL novlo NEW") == (newest, 5)
    assert await listed(text="sell old") == ([], 0)


async def test_limits_come_blocked_first_and_then_the_fullest(world):
    for product, volume in [("FDAX", 100), ("FESX", 50), ("OESX", 12)]:
        await set_book(world, product=product, volume=volume)
    await set_interval(world, max_transactions=2)
    await post(world, *(add(10, product=each, put_call="put") for each in ("FDAX", "FESX", "OESX", "OESX")))

    async def listed(**listing):
        return [f"{each.limit_type} {each.product}" for each in await limits(world, **listing)]

    assert await listed() == ["book OESX", "interval FESX", "book FESX", "book FDAX"]
    assert await listed(text="blocked") == ["book OESX"]
    assert await listed(sort="product", limit=2) == ["book FDAX", "interval FESX"]
    world.clock.advance(seconds=60)
    assert (await listed())[-1] == "interval FESX"


async def test_a_list_is_whole_even_if_a_command_outlasts_the_longest_pause(world, monkeypatch):
    monkeypatch.setattr(listing, "MAX_PAUSE_SECONDS", 0)
    await post(world, add(5, "a"))
    api = PretradeApi(world["ops1"])
    with world.backend.writing():
        assert [order.id for order in (await api.orders()).items] == ["a"]
