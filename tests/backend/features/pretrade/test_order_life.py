"""An order's life as venues report it."""

import pytest
from sqlalchemy import func, select

from backend.features.pretrade.archive import archive_ended_orders
from backend.features.pretrade.replica import Replica
from backend.features.pretrade.tables import ended_orders, executions
from tests.support.orders import (
    act,
    add,
    end_day,
    limits,
    net,
    post,
    reasons,
    release,
    set_book,
    set_interval,
    stop,
    working,
)


@pytest.fixture(params=["one batch", "a batch each", "archived between"])
def play(request, world):
    """The result must be the same whether an order is in the batch, the journal or the archive."""

    async def send(*items):
        if request.param == "one batch":
            return await reasons(world, *items)
        answers = []
        for item in items:
            answers += await reasons(world, item)
            if request.param == "archived between":
                archive_ended_orders(world.backend)
        return answers

    return send


def fill(id, lots, exec_id=None):
    return act("fill", id, lots, exec_id=exec_id)


@pytest.mark.parametrize(
    ("items", "works", "position"),
    [
        ([fill("a", 50, "X"), fill("a", 50, "X")], {"a": 50}, 50),
        ([fill("a", 100, "X"), fill("a", 100, "X")], {}, 100),
        ([act("cancel", "a"), fill("a", 30), act("cancel_rejected", "a")], {"a": 70}, 30),
        ([act("modify", "a", 90, new_id="b"), fill("b", 10), fill("a", 5)], {"b": 75}, 15),
        ([fill("a", 40), act("modify", "a", total_quantity=60)], {"a": 20}, 40),
        ([fill("a", 60), act("modify", "a", total_quantity=60)], {}, 60),
        ([fill("a", 60), act("modify", "a", total_quantity=50), act("modify_rejected", "a")], {"a": 40}, 60),
        ([act("modify", "a", 10, new_id="b"), fill("a", 30), act("modify_rejected", "b")], {"a": 70}, 30),
        ([fill("a", 40, "X"), *[act("bust", "a", exec_id="X")] * 2, fill("a", 40, "X")], {"a": 60}, 0),
        ([fill("a", 5, 7), act("modify", "a", 9, new_id="b"), fill("b", 5, "7")], {"b": 9}, 5),
        (
            [*(act("modify", old, 9, new_id=new) for old, new in ("ab", "bc", "cd", "de")), fill("b", 4)],
            {"e": 5},
            4,
        ),
    ],
)
async def test_what_works_and_what_a_stop_names(world, play, items, works, position):
    await set_book(world, volume=1_000)
    assert await play(add(100, "a"), *items) == [None] * (len(items) + 1)
    assert (await working(world), await net(world)) == (works, position)
    assert (await limits(world))[0].worst.count == sum(works.values())
    assert await stop(world) == list(works)


async def test_a_refused_modify_counts_again_and_blocks(world, play):
    await set_book(world, volume=100)
    await play(add(90, "a"), act("modify", "a", 10), add(80, "b"), act("modify_rejected", "a"))
    (limit,) = await limits(world)
    assert (limit.worst.count, limit.blocked, await reasons(world, add(1))) == (170, True, ["book_limit"])
    assert len(await world["nov1"].all_events("legal_message")) == 1


async def test_only_a_modify_that_lowers_the_quantity_passes_a_block(world):
    await set_book(world, volume=100)
    await post(world, add(90, "a", price="10.0"), add(20))
    changes = [act("modify", "a", 90), act("modify", "a", 80, price=11), act("modify", "a", 80, price=10)]
    assert await reasons(world, *changes) == ["book_limit", "book_limit", None]
    await set_interval(world, max_transactions=0)
    assert await reasons(world, add(1), act("modify", "a", 20)) == ["interval_limit", None]


async def test_a_fill_after_a_stop_is_booked_and_an_alert(world):
    await post(world, add(100, "a"), add(100, "b"), act("cancel", "b"), fill("b", 1))
    assert await world["alp1"].all_events("fill_after_stop") == []
    await stop(world)
    assert await reasons(world, fill("a", 30, "X"), fill("a", 30, "X")) == [None, None]
    archive_ended_orders(world.backend)
    assert await reasons(world, fill("a", 2, "Y")) == [None]
    alerts = await world["alp1"].all_events("fill_after_stop")
    assert [(each.alert, each.detail["lots"]) for each in alerts] == [(True, 30), (True, 2)]
    assert (await net(world), await working(world)) == (33, {})


@pytest.mark.parametrize("released", [False, True])
async def test_an_order_whose_cancel_is_refused_after_a_halt_is_deleted_at_once(world, released):
    await post(world, add(100, "a"), act("cancel", "a"))
    assert await stop(world) == []
    if released:
        await release(world)
    assert await reasons(world, act("cancel_rejected", "a")) == [None]
    (deleted,) = await world["alp1"].all_events("orders_deleted")
    assert (deleted.detail["order_ids"], deleted.detail["cause"], await working(world)) == (["a"], "halt", {})


async def test_an_observed_order_is_recorded_beyond_a_limit_with_an_alert(world):
    await set_book(world, volume=100)
    seen = [add(60, "a", observed=True), add(60, "b", observed=True), act("modify", "b", 70, observed=True)]
    assert await reasons(world, *seen, add(1, product="NONE", observed=True)) == [None] * 3 + [
        "unknown_product"
    ]
    (alert,) = await world["alp1"].all_events("observed_violation")
    assert (alert.alert, alert.detail["by_reason"]) == (True, {"book_limit": 2})
    assert await working(world) == {"a": 60, "b": 70}
    await stop(world)
    assert "2 from a drop copy NOT cancelled" in str((await world["alp1"].member("NOVLO")).cancels)


async def test_an_old_gateway_gets_its_old_answers(world, play):
    answers = await play(
        add(10, "a", price={"any": ["thing"]}), fill("a", 10), fill("a", 10), act("cancel", "a"),
        add(10, "a", price="x" * 500), act("cancel", "a"), act("cancel", "a"), act("modify", "a", 1),
    )  # fmt: skip
    assert answers == [
        None,
        None,
        "unknown_order",
        "unknown_order",
        None,
        None,
        "unknown_order",
        "unknown_order",
    ]


async def test_reports_that_cannot_be_booked_say_why(world):
    await post(world, add(1, "a"), add(1, "b"))
    wrong = [act("bust", "a"), act("bust", "a", exec_id="X"), act("modify", "a", 1, new_id="b"), fill("c", 1)]
    assert await reasons(world, *wrong) == [
        "invalid",
        "unknown_execution",
        "duplicate_order",
        "unknown_order",
    ]


async def test_ids_are_remembered_through_the_next_business_day_and_not_in_memory(world):
    await post(world, add(100, "a", validity="until_cancelled"), add(9, "b"), fill("a", 10, "X"))
    end_day(world)
    assert await reasons(world, fill("a", 10, "X"), fill("b", 1)) == [None, None]
    archive_ended_orders(world.backend)
    assert await working(world) == {"a": 90}
    assert (await net(world), list(Replica.of(world.backend).state.by_id.first)) == (11, ["a"])
    end_day(world, days=6)
    assert await reasons(world, fill("b", 1)) == ["unknown_order"]
    with world.backend.reading() as session:
        assert [
            session.scalar(select(func.count()).select_from(each)) for each in (ended_orders, executions)
        ] == [0, 0]
    assert await net(world) == 11
