import asyncio
from unittest.mock import Mock

import pytest

from api_client import Refused
from api_client.pretrade import PretradeApi
from backend.demo.cast import add_logins
from domain.rights import Role
from tests.support import arp
from tests.support.orders import act, add, add_trader, limits, post, reasons, set_book, set_interval, working


async def test_a_bad_item_spoils_nothing_but_itself(world):
    items = [
        add(10, "a"), 7, add(-1), add(True), add("5"), add(side="long"), {"action": "add"}, add(id=12),
        add(id="x\x1b"), add(10**30), add(member="NOONE"), act("cancel", "zz"),
        act("fill", "a", 4), add(2, "b", price="41.5"), act("modify", "b", 3),
    ]  # fmt: skip
    verdicts = await post(world, *items)
    assert [each.reason for each in verdicts] == [
        None,
        *["invalid"] * 9,
        "unknown_member",
        "unknown_order",
        None,
        None,
        None,
    ]
    assert verdicts[5].message == "side should be 'buy' or 'sell'"
    assert await working(world) == {"a": 6, "b": 3}
    assert (await PretradeApi(world["ops1"]).refusals()).total == 11


async def test_a_malformed_batch_is_refused_whole(world):
    for body, status in [
        (b"", 422),
        (b"{", 422),
        (b"[]", 422),
        (b'{"items": 1}', 422),
        (b'{"items": []}', 200),
    ]:
        assert (await world["feed"].raw("POST", "/v1/orders", content=body)).status_code == status
    assert (await world["feed"].raw("POST", "/v1/orders", json={"items": [{}] * 10_001})).status_code == 413
    assert (await world["ops1"].raw("POST", "/v1/orders", json={"items": []})).status_code == 403


async def test_orders_counts_and_blocks_are_shared_between_servers(world):
    other = world.second_server()
    await set_book(world, volume=100)
    await set_interval(world, max_transactions=3)
    assert await reasons(world, add(80, "a")) == [None]
    assert await reasons(other, add(80, "a"), add(30)) == ["duplicate_order", "book_limit"]
    assert await reasons(world, add(1), act("fill", "a", 10), add(1)) == ["book_limit", None, None]
    assert await reasons(other, add(1), add(1)) == [None, "interval_limit"]
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Runaway")
    assert (
        await reasons(other, add(1, product="FDAX"), act("modify", "a", 1, member="NOVLO")) == ["halted"] * 2
    )
    other.close()


async def test_no_order_slips_past_a_stop_on_another_server(world):
    other = world.second_server()
    request = await world["alp1"].do("stop_member", member="NOVLO", reason="Runaway")
    accepted = {each.id for each in await post(other, add())}

    async def trade_until_refused():
        for _ in range(1_000):
            (verdict,) = await post(other, add())
            if not verdict.accepted:
                return verdict.reason
            accepted.add(verdict.id)
        return None

    approver = world["alp2"]
    *ends, _ = await asyncio.gather(
        trade_until_refused(), trade_until_refused(), approver.approve(request.request_id)
    )
    (deleted,) = await approver.all_events("orders_deleted")
    assert (ends, set(deleted.detail["order_ids"]), await working(world)) == (["halted"] * 2, accepted, {})
    other.close()


async def test_a_batch_sent_again_under_its_key_counts_once(world):
    await set_book(world, volume=100)
    batch = [add(60, "a"), act("fill", "a", 10), add(70, "b")]
    first = await post(world, *batch, key="k")
    assert await post(world, *batch, key="k") == first
    assert (await limits(world))[0].worst.count == 50
    assert (await PretradeApi(world["ops1"]).refusals()).total == 1
    with pytest.raises(Refused, match="different request"):
        await post(world, add(), key="k")


async def test_a_batch_that_fails_to_commit_leaves_no_trace(world, monkeypatch):
    await set_book(world, volume=100)
    await post(world, add(10, "a"))
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr("backend.core.transaction.Transaction.commit", Mock(side_effect=OSError))
        await post(world, add(90, "b"), act("cancel", "a"))
    assert await reasons(world, add(90, "b")) == [None]
    assert await working(world) == {"a": 10, "b": 90}


async def test_an_id_can_be_used_again_within_one_batch(world):
    await post(world, add(1, "a"), add(1, "b"))
    batch = [
        act("cancel", "a"),
        add(2, "a", side="sell"),
        add(3, "c"),
        act("cancel", "c"),
        act("fill", "b", 9),
    ]
    assert await reasons(world, *batch) == [None] * 5
    assert await working(world) == {"a": 2}


async def test_a_slowdown_comes_back_as_a_delay(world):
    await arp.set_limit(world, level=2, delay_ms=750)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    verdicts = await post(world, add(5, "a"), act("modify", "a", 6), act("cancel", "a"))
    assert [each.delay_ms for each in verdicts] == [750, 750, 0]


async def test_a_block_sends_legal_messages_that_name_product_and_account(world):
    await set_interval(world, max_transactions=1, violation_threshold=2)
    assert await reasons(world, *(add() for _ in range(5))) == [None] * 3 + ["interval_limit"] * 2
    violations = await world["nov1"].all_events("pretrade_violation")
    assert [(each.detail["blocked"], each.alert) for each in violations] == [(False, False), (True, True)]
    messages = await world["alp1"].all_events("legal_message")
    assert [(each.recipient, each.tid) for each in messages] == [("NOVLO", "NOVLO"), ("ALPFR", "NOVLO")]
    assert "FESX, account A" in messages[0].detail["en"]
    assert await world["ber1"].all_events("pretrade_violation", "legal_message") == []
    assert [notice.text for notice in (await world["alp1"].board()).notices] == ["1 block"]


async def test_a_flood_is_summed_up_and_pushes_out_nobody_elses_refusals(world):
    await post(world, add(member="ORBAM"))
    for _ in range(3):
        await post(world, *(add(product="NONE") for _ in range(300)))
    world.clock.advance(seconds=61)
    world.run_periodic_jobs()
    summaries = await world["alp1"].all_events("orders_refused")
    assert [each.detail["by_reason"] for each in summaries] == [
        {"unknown_product": 300},
        {"unknown_product": 600},
    ]
    api = PretradeApi(world["alp1"])
    assert [(await api.refusals(member=member)).total for member in ("NOVLO", "ORBAM")] == [200, 1]
    world.clock.advance(minutes=15)
    world.run_periodic_jobs()
    assert [each.member for each in await world["alp1"].all_events("orders_refused")] == [
        "NOVLO",
        "NOVLO",
        "ORBAM",
    ]


async def test_a_members_feed_reaches_only_what_it_sees(world):
    with world.backend.writing() as tx:
        add_logins(tx, ["berfeed"], "BERZH", [Role.FEED])
    await add_trader(world, "KITPA")
    await post(world, add(5, "a"))
    items = [
        add(),
        act("cancel", "a"),
        act("cancel", "a", member="NOVLO"),
        add(1, "a", member="KITPA"),
        act("cancel", "a"),
    ]
    assert await reasons(world, *items, user="berfeed") == [
        "unknown_member",
        "unknown_order",
        "unknown_member",
        None,
        None,
    ]
    assert await working(world, "alp1") == {"a": 5}
    assert await working(world, "ber1") == {}
    assert (await PretradeApi(world["alp1"]).refusals()).total == 0


async def test_a_clearer_never_learns_its_clients_own_tsl(world):
    with world.backend.writing() as tx:
        add_logins(tx, ["alpfeed"], "ALPFR", [Role.FEED])
    tsl = {"participant": "NOVLO", "product_group": "INDEX_FUTURES", "tsl_type": "on_book"}
    await world["alp1"].do("set_tsl", set_by="clearer", limit=800, **tsl)
    await world["nov1"].do("set_tsl", set_by="participant", user_group="DESK1", limit=123, **tsl)
    own, capped = await post(world, add(500), add(900, trader="TRD003"), user="alpfeed")
    assert (own.reason, own.limit, capped.limit) == ("tsl", None, 800)
    for user, seen in [("alp1", None), ("nov1", 123), ("ops1", 123)]:
        api = PretradeApi(world[user])
        refusals, walk = await api.refusals(), await api.check(add(500, "w"))
        assert [each.limit for each in refusals.items] == [800, seen]
        assert walk.limit == seen
        assert ("123" in refusals.items[1].message + walk.model_dump_json()) == bool(seen)


async def test_a_dry_run_counts_nothing(world):
    await set_book(world, volume=100)
    await post(world, add(80, "a"))
    walk = await PretradeApi(world["alpview"]).check(add(30))
    assert (walk.reason, walk.limit, walk.actual) == ("book_limit", 100, 110)
    assert await reasons(world, add(20)) == [None]
    assert await world["ops1"].all_events("pretrade_violation") == []


async def test_a_batch_that_commands_keep_preempting_gets_through_and_counts_once(world, monkeypatch):
    await set_book(world, volume=1_000)
    await set_interval(world, max_transactions=60, violation_threshold=9)
    await post(world, add(7, "a"))
    overtaken = Mock(return_value=True)
    monkeypatch.setattr(world.backend.database.write_lock, "urgent_is_waiting", overtaken)
    assert await reasons(world, act("fill", "a", 2), *(add(1) for _ in range(110)), key="k") == [None] * 111
    assert overtaken.call_count == 2
    monkeypatch.undo()
    assert [each.worst.count for each in await limits(world, text="book")] == [115]
    assert len(await world["ops1"].all_events("pretrade_violation")) == 1


async def test_what_a_server_has_looked_up_follows_each_change(world):
    await add_trader(world, "ORBAM")

    async def answers():
        return [(each.reason, each.delay_ms) for each in await post(world, add(50), add(50, member="ORBAM"))]

    assert await answers() == [(None, 0), (None, 0)]
    await arp.set_limit(world, level=2, delay_ms=300)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    assert await answers() == [(None, 300), (None, 0)]
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Runaway")
    assert await answers() == [("halted", 0), (None, 0)]
    await set_book(world, member="ORBAM", volume=160)
    assert await answers() == [("halted", 0), ("book_limit", 0)]
    tsl = {"participant": "ORBAM", "product_group": "INDEX_FUTURES", "tsl_type": "on_book"}
    await world["alp1"].do("set_tsl", set_by="clearer", limit=10, **tsl)
    assert await answers() == [("halted", 0), ("tsl", 0)]


async def test_a_bad_key_is_named_but_only_to_a_feed(world):
    answers = [
        await world[user].raw("POST", "/v1/orders", {"Idempotency-Key": "k" * 201}, json={"items": [add()]})
        for user in ("feed", "ops1")
    ]
    assert [each.status_code for each in answers] == [422, 403]
    assert answers[0].json()["detail"] == "idempotency-key should have at most 200 characters."
    assert await working(world) == {}
