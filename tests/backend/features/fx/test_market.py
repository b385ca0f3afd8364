from decimal import Decimal

from api_client.fx import FxApi
from domain.fx.swap import Transfer
from domain.fx.views import Page, PositionView
from tests.domain.fx.efforts import at, day
from tests.support.default import on_one_database, open_positions, refusal_of, request_mip, stock_book

BOOK = ("NOVLO P1 own 200", "ALPFR P1 own -50", "BERZH M1 liquidity_provider -150")
PAIR = {"contract": "AUD/USD"}


async def swaps(world, user):
    return {each.member: each.swap_adjustment for each in await FxApi(world[user]).positions()}


async def test_each_sees_its_own_positions_with_their_swap_adjustment(world):
    await stock_book(world, *BOOK)
    assert await swaps(world, "alp1") == {"ALPFR": 500, "NOVLO": -2000}
    assert await swaps(world, "nov1") == {"NOVLO": -2000}
    page = await world["alp1"].get("/v1/fx/positions", Page[PositionView], offset=1, limit=1)
    assert ([each.member for each in page.items], page.total) == (["NOVLO"], 2)


async def test_the_houses_own_price_outlasts_an_import_and_counts_in_a_transfer(world):
    await stock_book(world, *BOOK)
    await world["ops1"].do("set_fx_price", **PAIR, day=day(-1), reopening="0.9998", reason="Bad fixing")
    imported = await world["ops1"].do(
        "import_fx_prices", prices=[PAIR | {"day": day(-1), "reopening": "1.5"}]
    )

    assert "stays at the house's own 0.9998" in imported.warnings[0]
    api = FxApi(world["nov1"])
    latest = (await api.prices("AUD/USD"))[0]
    assert (latest.settlement, latest.reopening, latest.set_by_house) == (1, Decimal("0.9998"), ["reopening"])
    owed = await api.transfer(Transfer(**PAIR, position=10, trade_day=day(-2), transfer_day=day(0)))
    assert ([each.amount for each in owed.days], owed.payer, owed.amount) == ([-100, 200], "giver", 100)


async def test_an_older_close_is_kept_but_does_not_become_the_book(world):
    await stock_book(world, *BOOK)
    older = await stock_book(world, "NOVLO P1 own 7", close=-2)
    assert "differ by 7" in older.warnings[0]
    assert (await open_positions(world))["NOVLO P1"] == 200
    assert [each.position for each in await FxApi(world["ops1"]).positions(day=day(-2))] == [7]


async def test_delisting_ends_every_position_in_cash_and_is_final(world):
    await stock_book(world, *BOOK)
    await request_mip(world)
    delisting = {"type": "delist_fx_contract", "reason": "No demand", **PAIR}
    assert "over 10 % away" in (await world["ops1"].preview(delisting | {"price": "10.1"})).warnings[0]
    assert not (await world["ops1"].submit(delisting | {"price": "1.01"})).warnings

    assert set((await open_positions(world)).values()) == {0}
    cash = {each.member: each.cash for each in await FxApi(world["ops1"]).terminations()}
    assert cash == {"ALPFR": -50_000, "BERZH": -150_000, "NOVLO": 200_000}
    assert [each.member for each in await FxApi(world["ber1"]).terminations()] == ["BERZH"]
    assert (await FxApi(world["nov1"]).cases()).mips[0].stage == "aborted"
    assert (await refusal_of(stock_book(world, *BOOK, close=0))).code == "delisted"


async def test_a_dated_delisting_is_announced_and_takes_the_positions_of_its_time(world):
    await stock_book(world, *BOOK)
    notice = PAIR | {"price": "1.01", "reason": "No demand"}
    assert (await world["ops1"].refused("delist_fx_contract", **notice, effective_at=at(0, 9))).status == 422
    await world["ops1"].do("delist_fx_contract", **notice, effective_at=at(0, 17))
    await world["ops1"].do("delist_fx_contract", **notice, effective_at=at(1, 17))
    world.clock.now = at(1, 16, 59)
    await stock_book(world, "NOVLO P1 own 3", "ALPFR P1 own -3", close=0)
    world.run_periodic_jobs()
    [contract] = await FxApi(world["nov1"]).contracts()
    assert (contract.delisted_at, contract.delists_at) == (None, at(1, 17))

    world.clock.now = at(1, 17)
    world.run_periodic_jobs()
    world.run_periodic_jobs()
    assert [each.cash for each in await FxApi(world["nov1"]).terminations()] == [3000]
    assert [event.user for event in await world["ber1"].all_events("fx_delisted")] == [None]


async def test_the_largest_position_at_the_largest_price_can_still_be_read(world):
    await stock_book(world, "NOVLO P1 own 1000000000")
    await world["ops1"].do("delist_fx_contract", **PAIR, price="999999", reason="Test")
    assert [each.cash for each in await FxApi(world["nov1"]).terminations()] == [999_998 * 10**14]


@on_one_database
async def test_a_bad_import_is_refused_whole(world):
    await stock_book(world, *BOOK)
    for rows, close, cause in (
        (("NOVLO P1 own 1", "NOONE P1 own -1"), -1, "Unknown members: NOONE"),
        (("NOVLO P1 own 1", "NOVLO P1 client 2"), -1, "listed twice"),
        (("NOVLO P1 vip 1",), -1, "positions.0.tier"),
        (("NOVLO P1 own 1",), 1, "in the future"),
    ):
        refusal = await refusal_of(stock_book(world, *rows, close=close))
        assert (refusal.status, cause in str(refusal)) == (422, True), refusal
    assert (await open_positions(world))["NOVLO P1"] == 200
    saturday = await world["ops1"].refused("import_fx_prices", prices=[PAIR | {"day": "2026-12-19"}])
    assert "must be a business day" in str(saturday)
