"""Whatever happens to the journal, every server comes to the same orders and counts."""

import asyncio
from contextlib import closing
from random import Random

import pytest
from sqlalchemy import delete, func, select, update

from backend.db.tables import head
from backend.features.pretrade import compaction, replica_sync
from backend.features.pretrade.archive import archive_ended_orders
from backend.features.pretrade.queries.limits import limit_page
from backend.features.pretrade.replica import Replica
from backend.features.pretrade.tables import journal
from backend.features.pretrade.working_set import WorkingSet
from domain.pretrade.actions import Action
from domain.pretrade.dry_run import dry_run
from domain.pretrade.views import LimitListing
from tests.support.orders import act, add, add_trader, limits, post, reasons, set_book, set_interval, working


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    for name, value in {"COPY_SLICE": 4, "DROP_SLICE": 30, "SLACK": 0, "CHECK_AFTER": 1}.items():
        monkeypatch.setattr(compaction, name, value)


async def state(world):
    return await working(world), await limits(world)


async def state_after_a_restart(world):
    with closing(world.second_server()) as restarted:
        return await state(restarted)


def rows(world):
    with world.backend.reading() as session:
        return session.scalar(select(func.count()).select_from(journal))


def lose_rows_after(world, mark):
    """As a failover to a standby that was behind would."""
    with world.backend.database.writing() as connection:
        connection.execute(delete(journal).where(journal.c.position > mark.position))
        connection.execute(update(head).values(tick=mark.tick))
        connection.commit()


async def churn(world, batches):
    for _ in range(batches):
        await post(world, add(1, "brief"))
        await post(world, act("cancel", "brief"))
    archive_ended_orders(world.backend)


async def test_compaction_keeps_the_state_whatever_is_traded_between_its_steps(world, monkeypatch):
    random, model = Random(3), {}
    await set_book(world, volume=10**6)
    await set_interval(world, max_lots=10**6)

    async def trade():
        items = []
        for id in random.sample("abcdefghijklmnop", 6):
            quantity = random.randint(1, 9)
            action = random.choice(["cancel", "modify"]) if id in model else "add"
            items.append(add(quantity, id) if action == "add" else act(action, id, quantity))
            model[id] = quantity
            if action == "cancel":
                del model[id]
        assert await reasons(world, *items) == [None] * 6

    slices, loop = compaction._slices, asyncio.get_running_loop()

    def slices_with_trading_between(keys):
        for some in slices(keys):
            asyncio.run_coroutine_threadsafe(trade(), loop).result()
            yield some

    monkeypatch.setattr(compaction, "_slices", slices_with_trading_between)
    with closing(world.second_server()) as lagging:
        for _ in range(3):
            await trade()
            await working(lagging)
            await trade()
            copied = await asyncio.to_thread(compaction.copy_forward, world.backend)
            await trade()
            before = rows(world)
            compaction.drop_superseded(world.backend, copied)
            assert rows(world) < before
            orders, counted = await state(world)
            assert orders == model
            assert [each.worst.count for each in counted if each.limit_type == "book"] == [
                sum(model.values())
            ]
            assert await state(lagging) == await state_after_a_restart(world) == (orders, counted)


async def test_a_server_compacts_a_journal_that_has_outgrown_the_current_state(world, monkeypatch):
    await post(world, add(5, "a"), add(6, "b"))
    replica_sync.sync(world.backend)
    assert not compaction.claim(world.backend)
    await churn(world, 5)
    replica_sync.sync(world.backend)
    dropped, loop, drop = asyncio.Event(), asyncio.get_running_loop(), compaction.drop_superseded
    monkeypatch.setattr(compaction, "COMPACT_SECONDS", 0)
    monkeypatch.setattr(
        compaction, "drop_superseded", lambda *given: (drop(*given), loop.call_soon_threadsafe(dropped.set))
    )
    service = asyncio.create_task(compaction.keep_compacting(world.backend))
    await asyncio.wait_for(dropped.wait(), 30)
    service.cancel()
    assert (rows(world), (await state_after_a_restart(world))[0]) == (2, {"a": 5, "b": 6})


async def test_a_server_that_nobody_asks_follows_the_others(world, monkeypatch):
    await post(world, add(5, "a"))
    followed, loop, sync = asyncio.Event(), asyncio.get_running_loop(), replica_sync.sync
    monkeypatch.setattr(
        replica_sync, "sync", lambda backend: (sync(backend), loop.call_soon_threadsafe(followed.set))
    )
    with closing(world.second_server()) as idle:
        service = asyncio.create_task(replica_sync.keep_syncing(idle.backend))
        await asyncio.wait_for(followed.wait(), 30)
        service.cancel()
        assert list(Replica.of(idle.backend).state.by_id.first) == ["a"]


async def test_nothing_is_dropped_if_the_copies_were_lost(world):
    await post(world, add(5, "a"))
    await churn(world, 1)
    replica_sync.sync(world.backend)
    copied = compaction.copy_forward(world.backend)
    lose_rows_after(world, copied.start)
    compaction.drop_superseded(world.backend, copied)
    assert (await state_after_a_restart(world))[0] == {"a": 5}


@pytest.mark.parametrize("idle", [False, True])
async def test_a_server_forgets_what_the_database_has_lost(world, idle):
    await set_book(world, volume=100)
    await post(world, add(5, "a"))
    await working(world)
    kept = Replica.of(world.backend).mark
    await post(world, add(90, "b"))
    assert await working(world) == {"a": 5, "b": 90}
    lose_rows_after(world, kept)
    if idle:
        replica_sync.sync(world.backend)
        assert await working(world) == {"a": 5}
    assert await reasons(world, add(95, "c"), act("cancel", "b")) == [None, "unknown_order"]
    assert await working(world) == {"a": 5, "c": 95}


async def test_a_reader_with_an_older_snapshot_does_not_take_the_replica_back(world):
    await post(world, add(5, "a"))
    with world.backend.reading() as slow:
        assert slow.head
        await post(world, add(6, "b"))
        await working(world)
        Replica.of(world.backend).catch_up(slow)
    assert list(Replica.of(world.backend).state.by_id.first) == ["a", "b"]


async def test_a_reader_is_not_blocked_by_a_counter_that_its_snapshot_does_not_limit(world):
    await set_book(world, volume=100)
    await post(world, add(50))
    with world.backend.reading() as slow:
        assert slow.head
        await set_book(world, delta_long=10)
        replica_sync.sync(world.backend)
        action = Action(**add(1))
        assert dry_run(WorkingSet().gate_for(slow, [action]), action, 0).accepted
        assert [each.blocked for each in limit_page(slow, LimitListing()).items] == [False]


async def test_one_server_compacts_at_a_time_unless_it_has_gone_silent(world):
    await churn(world, 2)
    with closing(world.second_server()) as other:
        for each in (world, other):
            replica_sync.sync(each.backend)
        assert (compaction.claim(world.backend), compaction.claim(other.backend)) == (True, False)
        world.clock.advance(seconds=10)
        assert compaction.claim(other.backend)
        compaction.drop_superseded(other.backend, compaction.copy_forward(other.backend))
        await churn(world, 2)
        replica_sync.sync(world.backend)
        assert compaction.claim(world.backend)


async def test_a_preview_changes_neither_orders_nor_counts(world):
    await set_book(world, volume=100)
    await post(world, add(80, "a"), add(30))
    before = await state(world)
    preview = await world["alp1"].preview({"type": "stop_member", "member": "NOVLO", "reason": "Test"})
    assert {"orders_deleted", "pretrade_block_lifted"} <= {each.type for each in preview.events}
    assert await reasons(world, add(1)) == ["book_limit"]
    assert await state(world) == await state_after_a_restart(world) == before


async def test_an_order_that_falls_twice_in_one_transaction_is_deleted_once(world):
    march = {"product": "FESX", "contract": "202703"}
    await post(world, add(1, "march", **march), add(1, "june"))
    await world["ops1"].do("deactivate_contract", **march, open_interest=0)
    world.clock.advance(days=1)
    world.run_periodic_jobs()
    deleted = await world["ops1"].all_events("orders_deleted")
    assert [each.detail["order_ids"] for each in deleted] == [["march"], ["june"]]


async def test_members_that_share_an_id_keep_their_own_orders(world):
    await add_trader(world, "KITPA")
    await post(world, add(1, "a"), add(2, "a", member="KITPA"))
    await post(world, act("modify", "a", 3, member="NOVLO"))
    assert await reasons(world, act("cancel", "a")) == ["ambiguous_order"]
    await post(world, act("cancel", "a", member="NOVLO"))
    assert await working(world) == (await state_after_a_restart(world))[0] == {"a": 2}
    assert await reasons(world, act("cancel", "a")) == [None]
