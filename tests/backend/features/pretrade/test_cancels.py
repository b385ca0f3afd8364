"""A gateway follows its deletions and confirms each cancel."""

import asyncio
from contextlib import closing

from api_client.pretrade import PretradeApi
from api_client.reports import ReportsApi
from backend.db.installation import mark_restored
from backend.features.pretrade.archive import archive_ended_orders
from tests.support.orders import act, add, add_trader, end_day, post, reasons, release, stop


def own(id, **fields):
    return add(10, id, gateway="GW", **fields)


async def to_cancel(world, after=0, **options):
    found = await PretradeApi(world["gateway"]).deletions("GW", after, **options)
    return [id for each in found.items for id in each.order_ids]


async def progress(world):
    member = await world["alp1"].member("NOVLO")
    return member.cancels_outstanding, str(member.cancels)


async def test_a_stop_is_proved_order_by_order(world):
    await post(world, own("a"), own("b"), add(1, "plain"), user="gateway")
    waiting = asyncio.create_task(to_cancel(world, wait=30))
    await stop(world)
    assert await waiting == ["a", "b"]
    crossing = [act("fill", "b", 10, exec_id="X"), act("modify_rejected", "b"), act("cancel_rejected", "b")]
    assert (
        await reasons(world, act("cancel", "a"), act("cancel", "a"), *crossing, user="gateway") == [None] * 5
    )
    assert await progress(world) == (1, "3 deleted, 1 confirmed by the venue, 1 outstanding")
    archive_ended_orders(world.backend)
    world.run_periodic_jobs()
    with closing(world.second_server()) as restarted:
        assert await to_cancel(restarted) == ["b"]
    assert await world["alp1"].all_events("cancels_outstanding") == []
    for _ in range(2):
        world.clock.advance(seconds=5)
        world.run_periodic_jobs()
    assert [each.alert for each in await world["alp1"].all_events("cancels_outstanding")] == [True]
    await post(world, act("cancel", "b"), user="gateway")
    assert await progress(world) == (0, "3 deleted, 2 confirmed by the venue, 0 outstanding")
    assert (len(await world["alp1"].all_events("cancels_confirmed")), await to_cancel(world)) == (1, [])


async def test_an_outstanding_order_keeps_its_id_until_the_wait_lapses(world):
    await post(world, own("a"))
    await stop(world)
    await release(world)
    end_day(world)
    assert (await reasons(world, own("a")), await to_cancel(world)) == (["duplicate_order"], ["a"])
    end_day(world)
    assert await progress(world) == (
        0,
        "1 deleted, 0 confirmed by the venue, 0 outstanding, 1 never confirmed",
    )
    assert (await reasons(world, own("a")), len(await world["alp1"].all_events("cancels_lapsed"))) == (
        [None],
        1,
    )


async def test_after_a_restore_a_gateway_starts_over_and_books_what_is_missing(world):
    await post(world, own("a"))
    before = await PretradeApi(world["gateway"]).deletions("GW")
    mark_restored(world.backend.database)
    after = await PretradeApi(world["gateway"]).deletions("GW", before.next, wait=30, log_id=before.log_id)
    assert (before.working, [each.order_ids for each in after.working]) == (None, [["a"]])
    await stop(world)
    cursor = (await PretradeApi(world["gateway"]).deletions("GW")).next
    await post(world, own("lost", observed=True), own("gone", observed=True), act("cancel", "gone"))
    assert (await to_cancel(world, cursor), (await progress(world))[0]) == (["lost"], 2)


async def test_a_gateway_sees_only_its_own_and_can_do_nothing_else(world):
    await add_trader(world, "KITPA")
    await post(world, own("rival", member="KITPA"), add(1, "other", gateway="GW2"))
    await world.with_four_eyes("ber1", "stop_member", member="KITPA", reason="Test")
    await stop(world)
    assert await to_cancel(world) == []
    for method, path in [("POST", "figures"), ("POST", "prices"), ("GET", "events"), ("GET", "positions")]:
        assert (await world["gateway"].raw(method, f"/v1/{path}", json={"items": []})).status_code == 403


async def test_the_stops_documentation_has_the_positions_and_the_outcome(world):
    await post(world, own("a"), own("b", side="sell"), act("fill", "b", 4))
    await stop(world)
    await post(world, act("cancel", "a"), act("fill", "b", 1))
    api = ReportsApi(world["alp1"])
    page = (await api.documentation_page((await api.documentation_tasks())[0].stop)).decode()
    assert "FESX A1 short 4." in page
    assert "Outcome: 2 deleted, 1 confirmed by the venue, 1 outstanding." in page
