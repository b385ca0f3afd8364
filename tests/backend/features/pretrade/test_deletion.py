from api_client.pretrade import PretradeApi
from tests.support import arp
from tests.support.orders import act, add, add_trader, limits, post, reasons, set_book, working

GIVE_UP = {"action": "give_up", "counterparty": "KITPA", "trade_date": "2026-12-21"}
TRADER = {"member": "NOVLO", "trader": "TRD001", "reason": "Runaway"}


async def one_of_each(world):
    items = [
        add(10, "order"),
        add(10, "quote", kind="quote"),
        add(10, "fleeting", persistent=False),
        add(10, "lasting", validity="until_cancelled", trader="TRD002"),
        add(10, "auction", kind="block_auction"),
        add(10, "off-book", tsl_type="tes"),
        add(10, "give-up", **GIVE_UP),
    ]
    assert await reasons(world, *items) == [None] * 7


async def deleted(world):
    events = await world["ops1"].all_events("orders_deleted")
    return [(each.member, each.detail["cause"], *each.detail["order_ids"]) for each in events]


async def test_a_stop_is_previewed_and_then_deletes_all_but_pending_trades(world):
    await one_of_each(world)
    await set_book(world, volume=30)
    stop = {"member": "NOVLO", "reason": "Margin call missed"}
    preview = await world["alp1"].preview({"type": "stop_member", **stop})
    assert [each.detail["count"] for each in preview.events if each.type == "orders_deleted"] == [5]
    await world["alp1"].do("stop_member", **stop)
    assert len(await working(world)) == 7

    await world["alp2"].approve((await world["alp2"].requests())[0].id)
    assert await deleted(world) == [("NOVLO", "halt", "auction", "fleeting", "lasting", "order", "quote")]
    assert set(await working(world)) == {"off-book", "give-up"}
    assert [(each.worst.count, each.blocked) for each in await limits(world)] == [(0, False)]
    assert await reasons(world, act("take_up", "give-up", member="KITPA"), act("cancel", "order")) == [
        "counterparty_halted", "unknown_order",
    ]  # fmt: skip


async def test_a_clearers_level_3_breach_deletes_its_clients_orders(world):
    for member in ("ORBAM", "KITPA"):
        await add_trader(world, member)
    await post(world, add(1, "n"), add(1, "o", member="ORBAM"), add(1, "k", member="KITPA"))
    await arp.set_limit(world, "ops1", member="ALPFR", level=3)
    await world.post_figures("ALPFR", total_margin=2_000_000)
    assert await deleted(world) == [("NOVLO", "halt", "n"), ("ORBAM", "halt", "o")]
    assert await working(world) == {"k": 1}


async def test_only_a_flagged_breach_deletes_orders_and_quotes(world):
    await one_of_each(world)
    await arp.set_limit(world)
    await arp.set_limit(world, level=2, amount=3_000_000, delay_ms=250, delete_orders=True)
    await world["alp1"].do("slow_down_member", member="NOVLO", reason="Too fast")
    await world.post_figures("NOVLO", total_margin=2_000_000)
    assert await deleted(world) == []
    await world.post_figures("NOVLO", total_margin=4_000_000)
    assert await deleted(world) == [("NOVLO", "limit_breach", "fleeting", "lasting", "order", "quote")]
    assert await reasons(world, add()) == [None]


async def test_each_stop_of_a_trader_is_lifted_on_its_own(world):
    await one_of_each(world)
    await set_book(world, volume=100)
    assert (await world["nov1"].do("stop_trader", **TRADER)).status == "done"
    assert await deleted(world) == [("NOVLO", "trader_stop", "auction", "fleeting", "order", "quote")]
    assert (await limits(world))[0].worst.count == 10
    assert (await world["alp1"].preview({"type": "stop_trader", **TRADER})).needs_second_user
    await world.with_four_eyes("alp1", "stop_trader", **TRADER)
    assert (await world["nov1"].do("release_trader", **TRADER)).warnings == ["TRD001 stays stopped by ALPFR."]
    assert (await world["nov1"].refused("release_trader", **TRADER)).status == 409
    assert (await world["nov1"].refused("release_trader", **TRADER, on_behalf_of="ALPFR")).status == 403
    assert await reasons(world, add(), add(trader="TRD002")) == ["trader_stopped", None]
    first = (await PretradeApi(world["alp1"]).traders()).items[0]
    assert (first.trader, first.status, first.stops[0].by, first.refusals) == (
        "TRD001",
        "STOPPED",
        "ALPFR",
        1,
    )
    await world.with_four_eyes("ops1", "release_trader", **TRADER, on_behalf_of="ALPFR")
    assert await reasons(world, add()) == [None]


async def test_a_market_reset_deletes_quotes_and_non_persistent_orders(world):
    await one_of_each(world)
    await post(world, add(kind="quote", product="FDAX"))
    assert (await world["alp1"].refused("reset_market", product="FESX", reason="Failover")).status == 403
    await world["ops1"].do("reset_market", product="FESX", reason="Failover")
    assert await deleted(world) == [("NOVLO", "market_reset", "fleeting", "quote")]


async def test_day_orders_end_with_the_day_and_a_give_up_two_days_later(world):
    await one_of_each(world)
    left = []
    for days in (1, 1, 5):
        world.clock.advance(days=days)
        world.run_periodic_jobs()
        left.append(set(await working(world)))
    assert left == [{"lasting", "give-up"}, {"lasting", "give-up"}, {"lasting"}]


async def test_a_deactivated_contract_loses_its_orders_at_end_of_day_and_returns_a_day_late(world):
    house, march = world["ops1"], {"product": "FESX", "contract": "202703"}
    lasting = {"validity": "until_cancelled"}
    await post(world, add(1, "march", **march, **lasting), add(1, "june", contract="202706", **lasting))
    assert (await house.refused("deactivate_contract", **march, open_interest=3)).code == "open_interest"
    assert (
        await house.refused("deactivate_contract", product="OESX", open_interest=0)
    ).code == "not_a_future"
    await house.do("deactivate_contract", **march, open_interest=0)
    assert await reasons(world, add(**march), act("modify", "march", 2)) == ["contract_deactivated"] * 2
    assert set(await working(world)) == {"march", "june"}
    world.clock.advance(days=1)
    await house.do("reactivate_contract", **march)
    assert set(await working(world)) == {"june"}
    assert await reasons(world, add(**march)) == ["contract_deactivated"]
    assert str((await PretradeApi(house).deactivated_contracts())[0].trades_from) == "2026-12-23"
    world.clock.advance(days=1)
    assert await reasons(world, add(**march)) == [None]
