"""Work on a large book is done in slices. Here the slices are tiny, and the results must be the same."""

from contextlib import closing

import pytest

from api_client import Unreachable
from backend.core.transaction import Preempted, Transaction
from backend.features.pretrade import batches, day_end, replica, store
from backend.features.pretrade.replica import Replica
from domain.errors import Unavailable
from tests.support.orders import (
    SCOPE,
    act,
    add,
    add_trader,
    limits,
    post,
    reasons,
    set_book,
    set_interval,
    set_order_limit,
    stop,
    working,
)


async def deleted_ids(world, cause):
    events = await world["ops1"].all_events("orders_deleted")
    return sorted(id for each in events if each.detail["cause"] == cause for id in each.detail["order_ids"])


async def test_a_stop_after_a_restart_parses_only_its_own_members_orders(world, monkeypatch):
    await add_trader(world, "KITPA")
    await set_book(world, volume=100)
    await post(world, add(50, "a"), add(40, "b"), add(9, "a", member="KITPA"), add(20))
    await post(world, act("cancel", "b"), add(1, "c", trader="TRD002"))
    await world["nov1"].do("stop_trader", member="NOVLO", trader="TRD002", reason="Test")
    monkeypatch.setattr(replica, "BACKLOG", 0)
    with closing(world.second_server()) as restarted:
        assert await stop(restarted) == ["a"]
        state = Replica.of(restarted.backend).state
        assert (state.has_backlog, "KITPA" in state.by_member) == (True, False)
        assert await reasons(restarted, act("fill", "a", 2, member="KITPA")) == [None]
        assert await working(restarted) == await working(world) == {"a": 7}
        assert [each.worst.count for each in await limits(restarted)] == [0]


async def test_a_start_parses_the_orders_of_large_members_only(world, monkeypatch):
    await add_trader(world, "KITPA")
    await post(world, *(add(1) for _ in range(10)), add(1, member="KITPA"))
    monkeypatch.setattr(replica, "BACKLOG", 0)
    monkeypatch.setattr(replica, "LARGE_MEMBER_BYTES", 1_000)
    started = Replica()
    started.prepare_for_stops(world.backend)
    assert {member: len(own) for member, own in started.state.by_member.items()} == {"NOVLO": 10}


async def test_a_stop_comes_between_the_slices_of_a_days_end_and_a_batch_after_them(world, monkeypatch):
    monkeypatch.setattr(day_end, "SLICE", 2)
    await add_trader(world, "KITPA")
    await add_trader(world, "ORBAM")
    await set_interval(world, member="ORBAM", max_transactions=1)
    await post(world, *(add(1, f"K{number}", member="KITPA") for number in range(5)), add(1, "N"))
    await post(world, add(1, "kept", member="ORBAM", validity="until_cancelled"), add(1, member="ORBAM"))
    world.clock.advance(days=1)
    assert await stop(world) == ["N"]
    assert len(await working(world)) > 1
    assert await reasons(world, add(1, "new", member="ORBAM")) == [None]
    assert await working(world) == {"kept": 1, "new": 1}
    assert await deleted_ids(world, "end_of_day") == [f"K{number}" for number in range(5)]


async def test_a_batch_that_keeps_giving_way_goes_on_in_slices_and_a_retry_decides_only_the_rest(
    world, monkeypatch
):
    def always(tx):
        raise Preempted

    def lose_the_third_slice(tx, items, *pause):
        if items[0].id == "4":
            raise Unavailable("database_unavailable", "Gone.")
        return decide(tx, items, *pause)

    await set_book(world, volume=5)
    decide, items = batches.decide, [add(1, str(number)) for number in range(6)]
    for name in ("UNSPLIT", "SLICE"):
        monkeypatch.setattr(batches, name, 2)
    monkeypatch.setattr(Transaction, "yield_to_urgent", always)
    with monkeypatch.context() as failing, pytest.raises(Unreachable):
        failing.setattr(batches, "decide", lose_the_third_slice)
        await post(world, *items, key="big")
    assert len(await working(world)) == 4
    for _ in range(2):
        assert await reasons(world, *items, key="big") == [None] * 5 + ["book_limit"]


async def test_large_imports_are_staged_and_count_the_present_orders(world, monkeypatch):
    monkeypatch.setattr(store, "SLICE", 100)
    await post(world, add(80, "a"), act("fill", "a", 5))
    await set_order_limit(world, max_long=1_000)
    scopes = [SCOPE | {"subgroup": f"G{number}"} for number in range(600)] + [SCOPE]
    done = await world["ops1"].do(
        "import_pretrade_limits", book_limits=[each | {"volume": 50} for each in scopes]
    )
    assert "This blocks NOVLO in FESX, account A at once: volume 75 above 50." in done.warnings
    await world["ops1"].do(
        "import_positions", items=[SCOPE | {"account": f"A{number}", "net": 1} for number in range(600)]
    )
    blocked, position = (await limits(world, order_limits=True))[:2]
    assert (blocked.blocked, position.worst.count) == (True, 675)
