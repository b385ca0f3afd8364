from datetime import timedelta
from decimal import Decimal

import pytest
from sqlalchemy import select

from api_client import Refused, Unreachable
from api_client.pretrade import PretradeApi
from backend.core.transaction import Preempted, Transaction
from backend.features.prices import feed
from backend.features.prices.tables import marks
from domain.errors import Unavailable
from tests.support.orders import end_day, set_price


async def send(world, seq, snapshot=False, **prices):
    items = [{"product": product, "price": price} for product, price in prices.items()]
    return await PretradeApi(world["feed"]).post_prices(items, group="INDEX", seq=seq, snapshot=snapshot)


async def fresh(world):
    return {each.product: each.price for each in await PretradeApi(world["nov1"]).prices() if not each.stale}


async def test_a_gap_makes_the_group_stale_until_a_snapshot(world):
    await send(world, 41, FESX=1, FDAX=1)
    await send(world, 42, FESX=2)
    assert ((await send(world, 42, FESX=9)).repeat, await fresh(world)) == (True, {"FESX": 2, "FDAX": 1})
    await send(world, 44, FESX=4)
    await send(world, 45, FESX=5)
    await send(world, 41, snapshot=True, FESX=9)
    assert await fresh(world) == {}
    await send(world, 45, snapshot=True, FESX=5)
    assert await fresh(world) == {"FESX": 5}
    assert [each.type for each in await world["ops1"].all_events("prices_stale", "prices_recovered")] == [
        "prices_stale",
        "prices_recovered",
    ]


async def test_so_does_a_silence_after_which_the_feed_may_number_anew(world):
    await send(world, 7, FESX=1)
    for seq in (8, 9):
        world.clock.advance(seconds=59)
        await send(world, seq)
    assert await fresh(world) == {"FESX": 1}
    world.clock.advance(seconds=60)
    assert await fresh(world) == {}
    assert (await send(world, 10, FESX=2)).stale
    await send(world, 11, snapshot=True, FESX=3)
    world.clock.advance(seconds=60)
    await send(world, 1, snapshot=True, FESX=4)
    assert await fresh(world) == {"FESX": 4}


async def test_an_older_price_never_replaces_a_newer_one_but_counts_for_its_own_five_minutes(world):
    for price, seconds in [(3, 1), (2, 0), (1, -1)]:
        await set_price(world, price, at=world.clock.now + timedelta(seconds=seconds))
    assert await fresh(world) == {"FESX": 3}
    with world.backend.reading() as session:
        assert [row.price for row in session.rows(select(marks).order_by(marks.c.mark_ms))] == ["2", "3"]
    end_day(world, days=21)
    with world.backend.reading() as session:
        assert session.rows(select(marks)) == []


@pytest.mark.parametrize("wrong", [{"product": "NONE"}, {"price": "NaN"}, {"at": "2030-01-01T00:00:00Z"}])
async def test_one_bad_price_refuses_the_batch(world, wrong):
    good = {"product": "FESX", "price": 1}
    with pytest.raises(Refused, match=f"items.1.{next(iter(wrong))}"):
        await PretradeApi(world["feed"]).post_prices([good, good | wrong])
    assert await fresh(world) == {}


async def test_a_batch_that_gives_way_goes_on_in_slices_and_can_be_sent_again(world, monkeypatch):
    def always(tx):
        raise Preempted

    def lose_the_last_slice(tx, items, *rest):
        if items[0].product == "FDAX":
            raise Unavailable("database_unavailable", "Gone.")
        return store(tx, items, *rest)

    store = feed._store
    monkeypatch.setattr(feed, "SLICE", 1)
    monkeypatch.setattr(Transaction, "yield_to_urgent", always)
    await send(world, 1, FESX=1)
    with monkeypatch.context() as failing, pytest.raises(Unreachable):
        failing.setattr(feed, "_store", lose_the_last_slice)
        await send(world, 2, FESX=2, FDAX=2)

    assert (await send(world, 2, FESX=2, FDAX=2)).taken == 2
    assert (await send(world, 2, FESX=9, FDAX=9)).repeat
    assert await fresh(world) == {"FESX": 2, "FDAX": 2}


async def test_a_price_that_is_sent_as_a_number_keeps_every_digit(world):
    body = b'{"items": [{"product": "FESX", "price": 5200.00000000000000001}]}'
    await world["feed"].raw("POST", "/v1/prices", content=body, headers={"Content-Type": "application/json"})
    assert await fresh(world) == {"FESX": Decimal("5200.00000000000000001")}
