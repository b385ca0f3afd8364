from api_client.fx import FxApi
from tests.domain.fx.efforts import at, day
from tests.support.default import (
    all_that_is_readable,
    notices,
    on_one_database,
    open_positions,
    record_default,
    refusal_of,
    request_mip,
    stand_for_the_house,
    stock_book,
)

BOOK = (
    "ORBAM P1 own 330", "ORBAM P2 own -30", "ORBAM X1 porting -40", "NOVLO P1 own 200",
    "BERZH M1 liquidity_provider -100", "ALPFR P1 own -240", "KITPA P1 own -120",
)  # fmt: skip
CASE = {"case": "DMP-1"}
OFFER = CASE | {"member": "BERZH", "account": "M1", "contract": "AUD/USD"}


async def opened(world, *book):
    await stock_book(world, *(book or BOOK))
    return await world["ops1"].do(
        "open_dmp", member="ORBAM", notice="ORBAM has failed", ends_at=at(0, 17), seed=5
    )


async def seen_by(world, user):
    [case] = (await FxApi(world[user]).cases()).dmps
    return case


@on_one_database
async def test_the_notice_shows_the_defaulters_net_position_and_each_its_own_projection(world):
    await opened(world)
    case = await seen_by(world, "ber1")
    assert (case.notice, case.positions, case.seed) == ("ORBAM has failed", {"AUD/USD": 300}, None)
    assert case.projected["BERZH"] == {"AUD/USD": -100}
    assert (
        set(case.projected)
        == {each.member for each in await FxApi(world["ber1"]).projections()}
        == {"BERZH", "KITPA"}
    )
    assert (await seen_by(world, "nov1")).projected == {}
    assert "ALPFR" not in await all_that_is_readable(world["ber1"])


async def test_a_volunteer_trades_and_the_rest_is_attributed_as_projected_and_settled_in_cash(world):
    await opened(world)
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=150, price="0.99")
    assert await notices(world, "ops1") == ["DMP-1 allot 1 offer by 17:00"]
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=120)
    assert await notices(world, "ber1") == ["DMP-1 confirm offer by 17:00"]
    assert (await world["ber1"].refused("confirm_dmp_offer", **OFFER, quantity=150)).code == "other_quantity"
    await world["ber1"].do("confirm_dmp_offer", **OFFER, quantity=120)
    rival = await seen_by(world, "alp1")
    assert (rival.open, rival.offers, rival.projected) == ({"AUD/USD": 180}, [], {"ALPFR": {"AUD/USD": -120}})
    assert "ber1" not in await all_that_is_readable(world["alp1"])

    assert (await world["ops1"].refused("end_dmp", **CASE)).code == "missing_price"
    await world["ops1"].do("end_dmp", **CASE, prices={"audusd": "0.98"})

    ended = {
        f"{e.member} {e.account}": (e.position, e.cash)
        for e in await FxApi(world["ops1"]).terminations("DMP-1")
    }
    assert ended == {
        "ALPFR P1": (-120, 240_000),
        "KITPA P1": (-60, 120_000),
        "ORBAM P1": (210, -420_000),
        "ORBAM P2": (-30, 60_000),
    }
    left = await open_positions(world)
    assert (left["BERZH M1"], left["ORBAM P1"], left["ORBAM X1"], sum(left.values())) == (20, 0, -40, 0)
    assert (await seen_by(world, "nov1")).seed == 5
    assert await notices(world, "ops1") == []


@on_one_database
async def test_ported_positions_go_last_and_what_finds_no_opposite_stays_open(world):
    await opened(world, "ORBAM P1 own -50", "ORBAM X1 porting 20", "KITPA A1 client 25")
    await world["ops1"].do("end_dmp", **CASE, prices={"AUD/USD": 1})
    assert await open_positions(world) == {"KITPA A1": 0, "ORBAM P1": -5, "ORBAM X1": 0}
    assert (await seen_by(world, "ber1")).open == {"AUD/USD": -5}


@on_one_database
async def test_a_dmp_aborts_running_mips_and_bars_new_ones_until_it_is_over(world):
    await stock_book(world, *BOOK)
    await request_mip(world)
    await opened(world)
    [aborted] = (await FxApi(world["nov1"]).cases()).mips
    assert (aborted.stage, aborted.reasons) == ("aborted", "DMP-1 was opened.")
    assert "MIP" not in await all_that_is_readable(world["ber1"])
    assert (await refusal_of(request_mip(world))).code == "dmp_running"

    await world["ops1"].do("cancel_dmp", **CASE, reason="ORBAM has paid")
    assert (await request_mip(world)).result == {"case": "MIP-2"}
    assert (await open_positions(world))["ORBAM P1"] == 330


@on_one_database
async def test_a_defaulting_cm_is_closed_out_with_its_ncms_apart_from_what_is_ported(world):
    book = ("ALPFR P1 own 10", "NOVLO P1 own 30", "ORBAM X1 porting 7", "ORBAM P1 own 5", "BERZH P1 own -52")
    await stock_book(world, *book)
    await world["ops1"].do("open_dmp", member="ALPFR", notice="Failed", ends_at=at(0, 17))
    assert (await seen_by(world, "ber1")).open == {"AUD/USD": 45}
    own_client = OFFER | {"member": "NOVLO", "quantity": 1, "price": 1}
    assert (await world["nov1"].refused("make_dmp_offer", **own_client)).code == "is_defaulter"
    second = await world["ops1"].refused("open_dmp", member="NOVLO", notice="Too", ends_at=at(0, 17))
    assert second.code == "dmp_running"

    await world["ops1"].do("change_clearer", member="ORBAM", clearer="BERZH")
    assert (await seen_by(world, "ber1")).projected == {"BERZH": {"AUD/USD": -40}}
    await world["ops1"].do("end_dmp", **CASE, prices={"AUD/USD": 1})
    assert list((await open_positions(world)).values()) == [0, -12, 0, 5, 7]


@on_one_database
async def test_a_volunteer_may_confirm_less_than_it_was_allotted(world):
    await opened(world)
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=10, price=1)
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=8)
    await world["ber1"].do("confirm_dmp_offer", **OFFER, quantity=5)
    case = await seen_by(world, "ber1")
    assert (case.open, case.offers[0].allotted) == ({"AUD/USD": 295}, 5)


@on_one_database
async def test_a_volunteer_that_is_in_default_itself_may_only_close_its_position(world):
    await opened(world)
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=150, price=1)
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=150)
    await record_default(world, "BERZH")
    for command, more in ("make", {"price": 1}), ("confirm", {}):
        refusal = await world["ber1"].refused(f"{command}_dmp_offer", **OFFER, quantity=101, **more)
        assert (refusal.code, refusal.problem["limit"]) == ("closing_only", 100)
    await world["ber1"].do("confirm_dmp_offer", **OFFER, quantity=100)


@on_one_database
async def test_a_firm_that_stands_for_the_house_is_told_of_the_houses_deadlines(world):
    await opened(world)
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=1, price=1)
    stand_for_the_house(world, "alp1")
    assert await notices(world, "alp1") == ["DMP-1 allot 1 offer by 17:00"]


@on_one_database
async def test_the_announced_end_binds_until_a_new_notice_moves_it(world):
    await opened(world)
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=10, price=1)
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=8)
    world.clock.now = at(0, 17, 1)
    for command, more in (("make", {"price": 1}), ("allot", {}), ("confirm", {})):
        refusal = await world["ops1"].refused(f"{command}_dmp_offer", **OFFER, quantity=8, **more)
        assert (refusal.status, refusal.code) == (409, "trading_ended")
    assert [await notices(world, user) for user in ("ops1", "ber1")] == [["DMP-1 end OVERDUE"], []]

    await world["ops1"].do("move_dmp_end", **CASE, ends_at=at(0, 19), notice="Two more hours")
    await world["ber1"].do("confirm_dmp_offer", **OFFER, quantity=8)
    ended = await world["ops1"].do("end_dmp", **CASE, prices={"AUD/USD": 1})
    assert "would last until Mon 21 Dec 19:00" in ended.warnings[0]
    assert (await seen_by(world, "alp1")).ends_at == at(0, 17, 1)


async def test_a_large_book_is_staged_and_read_like_a_small_one(world):
    await opened(world, "ORBAM P1 own 1200", *(f"KITPA A{number} client -2" for number in range(1200)))
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=600, price=1)
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=600)
    await world["ber1"].do("confirm_dmp_offer", **OFFER, quantity=600)
    assert (await seen_by(world, "alp1")).open == {"AUD/USD": 600}
    await world["ops1"].do("end_dmp", **CASE, prices={"AUD/USD": 1})
    assert len(await FxApi(world["ber1"]).terminations()) == 600
    assert sum((await open_positions(world, "ber1")).values()) == -1200


@on_one_database
async def test_in_a_close_out_of_many_contracts_everyone_is_told_of_each_with_fewer_alerts(world):
    contracts = [f"A{first}{second}/USD" for first in "ABCDEFGH" for second in "ABCDEFGH"]
    held = [
        {"contract": contract, "member": member, "account": "P1", "tier": "own", "position": size}
        for contract in contracts
        for member, size in (("ORBAM", 1), ("KITPA", -1))
    ]
    prices = [{"contract": contract, "day": day(-1), "settlement": 1} for contract in contracts]
    await world["ops1"].do("import_fx_prices", prices=prices)
    await world["ops1"].do("import_fx_positions", day=day(-1), positions=held)
    await world["ops1"].do("open_dmp", member="ORBAM", notice="Failed", ends_at=at(0, 17))
    await world["ops1"].do("end_dmp", **CASE, prices=dict.fromkeys(contracts, 1))
    told = await world["ber1"].all_events("fx_terminated")
    assert (len(told), sum(event.alert for event in told)) == (64, 50)
    assert len(await world["ops1"].all_events("import_applied")) == 1
    assert set((await open_positions(world)).values()) == {0}


async def test_offers_stay_within_what_is_open_and_lapse_unless_confirmed(world):
    await opened(world)
    other = OFFER | {"member": "NOVLO", "account": "P9"}
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=300, price="0.98")
    await world["ber1"].do("make_dmp_offer", **OFFER, quantity=200, price="0.99")
    await world["nov1"].do("make_dmp_offer", **other, quantity=200, price="0.99")
    await world["ops1"].do("allot_dmp_offer", **OFFER, quantity=200)
    for user, command, fields, code in (
        ("ber1", "make_dmp_offer", OFFER | {"quantity": 301, "price": 1}, "quantity_too_large"),
        ("ops1", "make_dmp_offer", OFFER | {"member": "ORBAM", "quantity": 1, "price": 1}, "is_defaulter"),
        ("ops1", "allot_dmp_offer", other | {"quantity": 101}, "quantity_too_large"),
        ("ops1", "allot_dmp_offer", other | {"quantity": 1, "expected_version": 1}, "stale_version"),
        ("ber1", "allot_dmp_offer", OFFER | {"quantity": 1}, "house_only"),
        ("nov1", "confirm_dmp_offer", other | {"quantity": 200}, "not_allotted"),
        ("alp1", "withdraw_dmp_offer", other, "not_the_participant"),
        ("alp1", "withdraw_dmp_offer", OFFER, "member_not_found"),
        ("ber1", "end_dmp", CASE, "house_only"),
    ):
        assert (await world[user].refused(command, **fields)).code == code

    await world["ops1"].do("allot_dmp_offer", **other, quantity=100)
    await world["nov1"].do("confirm_dmp_offer", **other, quantity=100)
    assert (await world["nov1"].refused("withdraw_dmp_offer", **other)).code == "offer_not_found"
    await world.with_four_eyes("ops1", "stop_member", member="BERZH", reason="Margin")
    assert (await world["ber1"].refused("confirm_dmp_offer", **OFFER, quantity=200)).code == "halted"
    await world["ops1"].do("end_dmp", **CASE, prices={"AUD/USD": 1})
    assert [each.status for each in (await seen_by(world, "ops1")).offers] == ["lapsed", "confirmed"]
    assert (await open_positions(world, "nov1")) == {"NOVLO P1": 200, "NOVLO P9": 100}
