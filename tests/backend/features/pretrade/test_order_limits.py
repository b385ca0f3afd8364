"""Collars, order values, position limits and overrides."""

from dataclasses import replace

import pytest

from api_client.pretrade import PretradeApi
from backend.features.pretrade import working_set
from tests.support.orders import (
    ORDER,
    SCOPE,
    act,
    add,
    end_day,
    limits,
    positions,
    post,
    reasons,
    set_book,
    set_interval,
    set_order_limit,
    set_price,
    stop,
)

OVERRIDE = {"member": "NOVLO", "trader": "TRD001", "product": "FESX", "side": "buy"}
OVERRIDE |= {"quantity": 20, "minutes": 5, "reason": "Checked by phone"}


async def test_a_collar_is_exact_and_one_sided_also_below_zero(world):
    await set_order_limit(world, collar_percent="0.1")
    for reference, low, high in [("4185.3", "4181.1147", "4189.4853"), ("-40", "-40.04", "-39.96")]:
        await set_price(world, reference)
        within = [add(price=high), add(price=float(high)), add(price=low, side="sell"), add(price=-99), add()]
        assert await reasons(world, *within) == [None] * 5
    beyond = [add(price="-39.959999999999999999"), add(price="-40.040000000000000001", side="sell")]
    assert await reasons(world, *beyond) == ["price_collar"] * 2
    assert (
        await reasons(world, *(add(price=each) for each in ("NaN", "-inf", "1e999", "ten", [1], True)))
        == ["invalid"] * 6
    )


async def test_a_refusal_gives_the_numbers(world):
    await set_order_limit(world, collar_percent=5)
    await set_price(world, 4_000)
    world.clock.advance(seconds=7)
    (verdict,) = await post(world, add(3, price=42_000))
    assert verdict.message == (
        "a buy at 42,000 is outside the 5 % collar of NOVLO, 3,800 to 4,200; "
        "the reference price of 4,000 is 7 s old"
    )
    (listed,) = (await PretradeApi(world["nov1"]).refusals()).items
    assert listed.facts == verdict.facts
    assert [verdict.facts[name] for name in ("reference_price", "age_seconds", "high")] == [
        "4000",
        "7",
        "4200",
    ]


async def test_value_needs_a_multiplier_and_a_market_order_a_fresh_price(world):
    await world["ops1"].do("set_product", product="FOIL", product_group="INDEX_FUTURES")
    assert "no multiplier" in (await set_order_limit(world, product="FOIL", max_value=1_000)).warnings[0]
    assert await reasons(world, add(1, product="FOIL", price=1)) == ["no_price"]
    await world["ops1"].do(
        "set_product", product="FOIL", product_group="INDEX_FUTURES", multiplier=0.1, currency="USD"
    )
    await world["ops1"].do("set_product", product="FOIL", product_group="INDEX_FUTURES", kind="future")
    fits, too_much, market = (
        add(lots, product="FOIL", price=price) for lots, price in [(10, -1_000), (11, -1_000), (5, None)]
    )
    assert await reasons(world, fits, too_much, market) == [None, "order_value", "no_price"]
    await set_price(world, 2_000, product="FOIL")
    assert await reasons(world, market, market | {"id": "b", "quantity": 6}) == [None, "order_value"]
    world.clock.advance(seconds=60)
    assert await reasons(world, market | {"id": "c"}) == ["no_price"]


async def test_a_contracts_price_goes_first_and_a_rivals_feed_moves_nothing(world):
    await set_order_limit(world, collar_percent=1)
    await set_price(world, 100)
    await set_price(world, 200, contract="202703")
    await world["ber1"].do("set_user", user="berfeed", roles=["feed"])
    await set_price(world, 200, user="berfeed", contract="202706")
    orders = [add(price=200, contract=each) for each in ("202703", "202706", None)]
    assert await reasons(world, *orders) == [None, "price_collar", "price_collar"]


async def test_a_position_limit_counts_the_position_and_working_orders_of_its_scope(world):
    await world["alp1"].do("import_positions", items=[SCOPE | {"account": "P1", "net": 40}])
    await post(world, add(30, "a"), act("fill", "a", 10, exec_id="X"))
    await set_order_limit(world, max_long=100, max_short=0)
    await set_order_limit(world, "nov1", trader="TRD001", account="A", max_long=35)
    other = {"trader": "TRD002"}
    buys = [add(6), add(5), add(26, **other), add(25, **other)]
    assert (
        await reasons(world, *buys, add(51, side="sell"), add(50, side="sell"))
        == ["position_limit", None] * 3
    )
    assert await reasons(world, act("bust", "a", exec_id="X"), add(11, **other), add(10, **other)) == [
        None,
        "position_limit",
        None,
    ]
    await world["alp1"].do("import_positions", items=[SCOPE | {"account": "P1", "net": -7}])
    await stop(world)
    end_day(world)
    whole = next(each for each in await limits(world, order_limits=True) if not each.trader)
    assert ([each.count for each in whole.counters], await positions(world)) == (
        [-7, 7],
        {"NOVLO FESX P1": -7},
    )
    assert await limits(world) == []


async def test_the_checks_keep_their_order_and_a_refusal_counts_nothing(world):
    await set_interval(world, max_transactions=1, violation_threshold=2)
    await set_book(world, volume=50)
    await set_order_limit(world, collar_percent=1, max_value=20_000, max_long=10)
    assert await reasons(world, add(51, price=1), add(30, price=1)) == ["book_limit", "no_price"]
    await set_price(world, 100)
    orders = [add(30, price=102), add(30, price=100), add(11, price=100), add(10, "a", price=100)]
    assert await reasons(world, *orders) == ["price_collar", "order_value", "position_limit", None]
    assert [each.violations for each in await limits(world) if each.limit_type == "interval"] == [0]
    world.clock.advance(seconds=60)
    assert await reasons(world, act("modify", "a", 5), act("modify", "a", 6)) == [None, "no_price"]


async def test_an_override_takes_two_users_and_lets_one_order_pass(world):
    await set_order_limit(world, max_long=10)
    asked = await world["alp1"].do("grant_override", **OVERRIDE)
    assert (asked.status, await reasons(world, add(20))) == ("pending", ["position_limit"])
    await world["alp2"].approve(asked.request_id)
    walk = await PretradeApi(world["alp1"]).check(add(20))
    assert (walk.accepted, walk.steps[-1].check, walk.steps[-1].outcome) == (True, "position", "warn")
    orders = [add(5), add(21), add(20, trader="TRD002"), add(20, "used"), add(20)]
    assert await reasons(world, *orders) == [None, "position_limit", "position_limit", None, "position_limit"]
    (use,) = await world["nov1"].all_events("override_used")
    assert (use.detail["order_id"], await reasons(world, add(20))) == ("used", ["position_limit"])


async def test_an_override_lifts_only_its_own_organisations_limits_and_lapses(world):
    await set_order_limit(world, max_long=10)
    own = await world.with_four_eyes("nov1", "grant_override", **OVERRIDE)
    assert ("does not lift" in own.warnings[0], await reasons(world, add(20))) == (True, ["position_limit"])
    await world.with_four_eyes("alp1", "grant_override", **OVERRIDE)
    assert len(await PretradeApi(world["nov1"]).overrides()) == 2
    await world["ops1"].do(
        "set_tsl", set_by="exchange", product_group="INDEX_FUTURES", tsl_type="on_book", limit=19
    )
    assert await reasons(world, add(20)) == ["tsl"]
    world.clock.advance(minutes=5)
    assert await reasons(world, add(19)) == ["position_limit"]
    world.run_periodic_jobs()
    assert len(await world["nov1"].all_events("override_lapsed")) == 2
    assert (await world["alp1"].refused("grant_override", **OVERRIDE | {"minutes": 61})).status == 422


@pytest.mark.parametrize(
    ("user", "row", "status"),
    [
        ("nov1", {}, 403),
        ("ber1", {}, 404),
        ("alp1", {"product": "NONE"}, 422),
        ("alp1", {"account": "A"}, 422),
    ],
)
async def test_one_bad_position_refuses_the_import(world, user, row, status):
    items = [SCOPE | {"net": 5}, SCOPE | {"account": "P", "net": 5} | row]
    assert ((await world[user].refused("import_positions", items=items)).status, await positions(world)) == (
        status,
        {},
    )


async def test_a_contract_with_positions_cannot_be_deactivated(world):
    await post(world, add(5, "a", contract="202703"), act("fill", "a", 5))
    for contract in ("202703", None):
        refusal = await world["ops1"].refused(
            "deactivate_contract", product="FESX", contract=contract, open_interest=0
        )
        assert refusal.code == "open_interest"
    await post(world, add(1, "spread", legs=["202703", "202706"], validity="until_cancelled"))
    await world["ops1"].do(
        "deactivate_contract", product=ORDER["product"], contract="202706", open_interest=0
    )
    assert await reasons(world, add(legs=["202706", "202709"])) == ["contract_deactivated"]
    end_day(world)
    assert [each.detail["order_ids"] for each in await world["ops1"].all_events("orders_deleted")] == [
        ["spread"]
    ]


async def test_a_member_that_may_only_close_cannot_go_past_a_flat_position(world, monkeypatch):
    await post(world, add(30, "a"), act("fill", "a", 10))
    load = working_set.load_directory
    monkeypatch.setattr(
        working_set, "load_directory", lambda session: replace(load(session), closing_only={"NOVLO"})
    )
    await world.with_four_eyes("alp1", "grant_override", **OVERRIDE)
    opening = [add(1), act("modify", "a", 21), add(11, side="sell"), add(1, tsl_type="tes")]
    assert await reasons(world, *opening) == ["closing_only"] * 4
    assert await reasons(world, add(6, side="sell"), add(5, side="sell")) == [None, "closing_only"]
    assert await reasons(world, act("fill", "a", 1), add(5, side="sell"), act("modify", "a", 1)) == [None] * 3
