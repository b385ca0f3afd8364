from contextlib import suppress
from random import Random

import pytest

from api_client import Refused
from api_client.flex import FlexApi
from tests.support.default import on_one_database, record_default
from tests.support.flex import BOOKED, OESX, SERIES, entry, set_up, traded


@pytest.fixture
async def house(world):
    await set_up(world)
    return world["ops1"]


async def held(client, field="state"):
    return {part.id: getattr(part, field) for part in await FlexApi(client).parts(all=True)}


async def test_each_side_sees_its_own_part_until_it_expires(world, house):
    outcome = await world["nov1"].do("enter_flex_trade", **entry())
    assert [outcome.result[name] for name in ("code", "expiry", "fee")] == ["OE8X", "2027-03-10", "300.00"]
    assert (await world["nov1"].refused("confirm_flex_trade", part="NOVLO-1-S1", **BOOKED)).status == 404
    assert (await world["nov1"].refused("confirm_flex_trade", part="NOVLO-1-B1", **BOOKED)).status == 403
    await house.do("confirm_flex_trade", part="NOVLO-1-S1", **BOOKED)
    assert await held(world["alp1"]) == {"NOVLO-1-B1": "confirmed"}
    assert await held(world["ber1"]) == {"NOVLO-1-S1": "confirmed"}
    assert (await house.refused("delete_flex_trade", part="NOVLO-1-B1")).code == "state"
    assert (
        await house.refused("split_flex_part", part="NOVLO-1-B1", quantity=1, expected_version=1)
    ).status == 409
    world.clock.advance(days=80)
    world.run_periodic_jobs()
    assert (await held(world["nov1"]), await FlexApi(house).parts()) == ({"NOVLO-1-B1": "expired"}, [])


@on_one_database
async def test_the_tes_limit_binds_the_trader_of_each_side(world, house):
    cap = {"set_by": "clearer", "product_group": "INDEX_OPTIONS", "tsl_type": "tes"}
    await house.do("set_tsl", **cap, participant="NOVLO", limit=1_500)
    await house.do("set_tsl", **cap, participant="KITPA", limit=1_499)
    refusal = await world["nov1"].refused("enter_flex_trade", **entry(quantity=1_501))
    assert (refusal.code, refusal.problem["limit"], refusal.problem["actual"]) == ("tsl", 1_500, 1_501)
    _, sold = await traded(world, quantity=1_500, confirmed=False)
    assert (await house.refused("confirm_flex_trade", part=sold, **BOOKED)).code == "tsl"
    await house.do("enable_trader", participant="NOVLO", user="TRD001", enabled=False)
    assert (await house.refused("enter_flex_trade", **entry())).code == "trader_disabled"


@on_one_database
async def test_a_halt_stops_all_but_deleting_and_exercising(world, house):
    (bought, _), (_, pending) = await traded(world), await traded(world, confirmed=False)
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Test")
    for type, fields, code in [
        ("enter_flex_trade", entry(), "halted"),
        ("confirm_flex_trade", {"part": pending, **BOOKED}, "counterparty_halted"),
        ("split_flex_part", {"part": bought, "quantity": 1}, "halted"),
        ("give_up_flex_part", {"part": bought, "to": "ORBAM"}, "halted"),
    ]:
        assert (await house.refused(type, **fields)).code == code
    await world["nov1"].do("delete_flex_trade", part="NOVLO-2-B1")
    await world["nov1"].do("exercise_flex_part", part=bought, price=5_010)
    assert list((await held(house)).values()) == ["exercised", "assigned", "deleted", "deleted"]


@on_one_database
async def test_a_member_in_default_gets_no_new_position_from_either_side(world, house):
    _, sold_to_it = await traded(world, confirmed=False)
    _, sold_by_it = await traded(world, "KITPA", "NOVLO", confirmed=False)
    given_up, _ = await traded(world, "KITPA", "ORBAM")
    await house.do("give_up_flex_part", part=given_up, to="NOVLO")
    await record_default(world)
    for type, fields in [
        ("enter_flex_trade", entry()),
        ("confirm_flex_trade", {"part": sold_by_it, **BOOKED}),
        ("confirm_flex_trade", {"part": sold_to_it, **BOOKED}),
        ("take_up_flex_part", {"part": given_up, "account": "P1"}),
    ]:
        refusal = await house.refused(type, **fields)
        assert (refusal.code, "NOVLO" in str(refusal)) == ("closing_only", True)
    await house.do("end_default_case", member="ALPFR", reason="Paid")
    await house.do("confirm_flex_trade", part=sold_to_it, **BOOKED)


@on_one_database
async def test_a_give_up_keeps_to_its_accounts_and_its_two_days(world, house):
    (first, _), (second, _) = await traded(world), await traded(world)
    world.clock.advance(days=2)
    await world["nov1"].do("give_up_flex_part", part=first, to="BERZH")
    assert (await world["nov1"].refused("split_flex_part", part=first, quantity=1)).code == "state"
    assert (await world["ber1"].refused("take_up_flex_part", part=first, account="M1")).status == 422
    await world["ber1"].do("take_up_flex_part", part=first, account="P1")
    assert list(await held(world["nov1"])) == [second]
    assert (
        await world["ber1"].refused("give_up_flex_part", part=first, to="NOVLO")
    ).code == "account_not_allowed"
    world.clock.advance(days=5)
    assert (await world["nov1"].refused("give_up_flex_part", part=second, to="BERZH")).code == "too_late"


@on_one_database
async def test_closing_needs_equal_parts_and_leaves_the_others_facing_each_other(world, house):
    (bought, _), (_, sold) = await traded(world), await traded(world, "ORBAM", "NOVLO", quantity=1_200)
    assert (await house.refused("close_flex_parts", part=bought, against=sold)).code == "no_match"
    await house.do("split_flex_part", part=sold, quantity=200)
    await house.do("close_flex_parts", part=bought, against=sold)
    await house.do("exercise_flex_part", part="ORBAM-1-B1", quantity=500, price=5_100)
    left = await held(house, "quantity")
    assert [left[each] for each in ("ORBAM-1-B1", "ORBAM-1-S2", "NOVLO-1-S1")] == [700, 0, 700]


@on_one_database
async def test_a_trade_moves_once_the_series_is_listed_and_both_agree(world, house):
    bought, sold = await traded(world)
    assert (await house.refused("move_flex_part", part=bought)).code == "not_listed"
    await house.do("list_standard_series", series=SERIES | {"strike": "5000.00"})
    await house.do("move_flex_part", part=bought)
    assert set((await held(house)).values()) == {"confirmed"}
    await house.do("move_flex_part", part=sold)
    assert set((await held(house)).values()) == {"moved"}


@on_one_database
async def test_unknown_names_and_impossible_series_are_refused(house):
    for type, fields in [
        ("set_flex_products", {"products": [OESX | {"product": "NONE"}]}),
        ("set_flex_products", {"products": [OESX, OESX | {"size": 1}]}),
        ("enter_flex_trade", entry(seller="NOONE")),
        ("enter_flex_trade", entry(seller="NOVLO")),
        ("enter_flex_trade", entry() | {"trader": "NONE"}),
        ("enter_flex_trade", entry() | {"series": SERIES | {"product": "FESX"}}),
        ("list_standard_series", {"series": SERIES | {"strike": None}}),
        ("list_standard_series", {"series": SERIES | {"settlement": "physical"}}),
    ]:
        assert (await house.refused(type, **fields)).status == 422


async def test_bought_and_sold_contracts_and_their_cash_always_balance(world, house):
    random = Random(4)
    for parties in ("NOVLO", "KITPA"), ("KITPA", "ORBAM"), ("ORBAM", "NOVLO"):
        await traded(world, *parties)
    await house.do("close_flex_parts", part="NOVLO-1-B1", against="ORBAM-1-S1")
    for _ in range(30):
        part = random.choice([each for each in await FlexApi(house).parts() if each.state == "confirmed"])
        exercise = "exercise_flex_part", {"price": "5001.2345"}
        type, fields = random.choice([("split_flex_part", {}), exercise])
        with suppress(Refused):
            await house.do(type, part=part.id, quantity=random.randint(1, 150), **fields)
        parts = await FlexApi(house).parts()
        still_open = [each for each in parts if each.state == "confirmed"]
        assert sum(each.quantity * (1 if each.side == "buy" else -1) for each in still_open) == 0
        assert sum(each.cash or 0 for each in parts) == 0
    assert len({each.trade for each in parts if each.side == "sell" and each.cash}) > 1


@on_one_database
async def test_an_exercise_in_a_series_of_many_sold_parts_is_staged_and_assigns_them_all(world, house):
    trades = [await traded(world) for _ in range(2)]
    for _, sold in trades:
        for _ in range(13):
            await house.do("split_flex_part", part=sold, quantity=1)
    outcome = await house.do("exercise_flex_part", part=trades[0][0], price=5_100)
    states = await held(house)
    assert outcome.result["cash"] == "33300.00"
    assert {id[:7] for id, state in states.items() if state == "assigned"} == {"NOVLO-1"}
    assert list(states.values()).count("assigned") == 14
