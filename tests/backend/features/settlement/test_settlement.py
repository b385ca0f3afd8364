from datetime import timedelta

from api_client.pretrade import PretradeApi
from api_client.settlement import SettlementApi
from tests.domain.fx.efforts import at, day
from tests.support.default import list_contracts, on_one_database
from tests.support.orders import end_day

DUE = at(0, 17, 30)


async def send(world, seconds, seq, snapshot=False, **prices):
    world.clock.now = DUE + timedelta(seconds=seconds)
    items = [{"product": "FESX", "contract": name, "price": price} for name, price in prices.items()]
    await PretradeApi(world["feed"]).post_prices(items, group="INDEX", seq=seq, snapshot=snapshot)


async def settled(world, on=None):
    return {each.contract: each.price for each in await SettlementApi(world["nov1"]).prices(on)}


async def test_the_feeds_last_price_settles_and_is_kept_after_the_feeds_history_has_gone(world):
    await list_contracts(world)
    await send(world, -50, 1, NEAR=4990, FAR=5045)
    await send(world, -1, 2, NEAR=5000)
    assert set((await settled(world)).values()) == {None}
    await send(world, 1, 4, NEAR=9999)
    prices = {"NEAR": 5000, "FLEX": 5015, "FAR": 5045}
    assert await settled(world) == prices
    end_day(world)
    assert set((await settled(world)).values()) == {None}
    await world["ops1"].do("set_settlement_contracts", contracts=[])
    end_day(world, days=21)
    assert await settled(world, day(0)) == prices


async def test_a_price_that_a_gap_made_stale_does_not_settle_unless_a_snapshot_has_it(world):
    await list_contracts(world)
    await send(world, -40, 41, NEAR=1, FAR=2)
    await send(world, -30, 43, NEAR=3)
    await send(world, -20, 44, snapshot=True, NEAR=4)
    world.clock.now = DUE
    near, _, far = await SettlementApi(world["nov1"]).prices()
    assert (near.price, far.price) == (4, None)
    assert far.note == "The feed's 2 was stale: a gap between updates 41 and 43"


@on_one_database
async def test_nor_does_one_after_a_silence_and_then_the_house_sets_it(world):
    await list_contracts(world)
    await send(world, -60, 1, NEAR=1, FAR=2)
    world.clock.now = DUE
    assert (await settled(world))["NEAR"] is None
    await send(world, 10, 1, snapshot=True, NEAR=3)
    assert (await settled(world))["NEAR"] is None

    near = {"product": "FESX", "contract": "NEAR"}
    for price, result in (("7.5", 7.5), (None, None)):
        await world["ops1"].do(
            "set_settlement_prices", day=day(0), prices=[near | {"price": price}], reason="Silent"
        )
        assert (await settled(world))["NEAR"] == result
    for fields, code in (
        ({"day": day(1), "prices": [near]}, "future_day"),
        ({"day": day(0), "prices": [near, near]}, "duplicate"),
        ({"day": day(0), "prices": [near | {"contract": "X"}]}, "unknown_contract"),
    ):
        assert (await world["ops1"].refused("set_settlement_prices", **fields, reason="Test")).code == code
