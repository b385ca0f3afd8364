"""Previews and heavy commands, which run on a snapshot and not under the write lock."""

from itertools import product

import pytest

from backend.core import audit, staging
from backend.core.hooks import MANY_ITEMS
from backend.core.pipeline import apply
from backend.db.schema import metadata
from domain.arp.commands import StopMember
from tests.support.default import refusal_of
from tests.support.orders import add, post, working

RISK_TYPES = ("TMR", "CULI", "CASH", "NDM")
MEMBERS = ("NOVLO", "ORBAM")


def limits(amount=1_000):
    """24 limits, each given twice, which makes the import long enough to be staged."""
    entries = [
        {"maintainer": "ALPFR", "member": member, "risk_type": risk_type, "level": level, "amount": amount}
        | ({"delay_ms": 250} if level == 2 else {})
        for member, risk_type, level in product(MEMBERS, RISK_TYPES, (1, 2, 3))
    ]
    entries *= 2
    assert len(entries) > MANY_ITEMS
    return {"type": "import_arp_limits", "limits": entries}


async def amounts(world):
    return [limit.amount for member in await world["ops1"].members() for limit in member.limits]


def contents(world):
    with world.backend.reading() as session:
        return {
            table.name: sorted(map(repr, session.rows(table.select()))) for table in metadata.sorted_tables
        }


def stop(world, member):
    with world.backend.writing() as tx:
        apply(tx, StopMember(member=member, reason="Meanwhile", on_behalf_of=tx.member(member).clearer))


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs each of the given functions after one staging, before that is committed."""
    waiting, stage = [], staging._stage

    def stage_and_interfere(*arguments):
        staged = stage(*arguments)
        if waiting:
            waiting.pop(0)()
        return staged

    monkeypatch.setattr(staging, "_stage", stage_and_interfere)
    return waiting


async def test_a_preview_needs_no_lock_and_leaves_nothing_behind(world):
    await post(world, add(5, "A"))
    user, before = world["alp1"], contents(world)
    with world.backend.writing() as tx:
        stopping = await user.preview({"type": "stop_member", "member": "NOVLO", "reason": "Only looking"})
        importing = await user.preview(limits())
        tx.connection.rollback()
        tx.commit = lambda: None
    assert "orders_deleted" in [event.type for event in stopping.events]
    assert importing.result["new"] == 24
    assert contents(world) == before
    assert await working(world) == {"A": 5}


async def test_a_staged_command_leaves_what_it_would_have_left_under_the_lock(make_world, monkeypatch):
    async def import_twice(world):
        await post(world, add(5, "A"))
        await world.post_figures("NOVLO", total_margin=1_500)
        outcomes = [await world["alp1"].submit(limits(amount)) for amount in (2_000, 1_000)]
        members = [
            each.model_dump(include={"id", "status", "causes"}) for each in await world["ops1"].members()
        ]
        texts = [[event.text for event in outcome.events] for outcome in outcomes]
        logged = [(event.text, event.user, event.audience) for event in await world["ops1"].all_events()]
        return texts, logged, members, await amounts(world), await working(world)

    staged = await import_twice(make_world())
    monkeypatch.setattr("backend.core.hooks.MANY_ITEMS", 1_000)
    assert staged == await import_twice(make_world())
    assert staged[-1] == {}


async def test_a_stop_of_another_member_meanwhile_is_kept_and_costs_no_second_staging(world, meanwhile):
    meanwhile += [lambda: stop(world, "KITPA"), lambda: pytest.fail("it was staged again")]
    await world["alp1"].submit(limits())
    assert (await world["ops1"].member("KITPA")).status == "HALT"
    assert await amounts(world) == [1_000] * 24


async def test_a_stop_of_the_same_member_meanwhile_is_not_overwritten(world, meanwhile):
    meanwhile.append(lambda: stop(world, "NOVLO"))
    await world["alp1"].submit(limits())
    assert (await world["ops1"].member("NOVLO")).status == "HALT"
    assert await amounts(world) == [1_000] * 24


async def test_what_keeps_changing_is_refused_whole(world, meanwhile, monkeypatch):
    monkeypatch.setattr(staging, "ATTEMPTS", 2)
    meanwhile += [lambda: stop(world, "NOVLO"), lambda: stop(world, "ORBAM")]
    assert (await refusal_of(world["alp1"].submit(limits()))).code == "changed_meanwhile"
    assert await amounts(world) == []


async def test_the_short_write_gives_way_to_a_stop_and_then_applies_once(world, monkeypatch):
    waits = iter([False, True, False, False, True])
    monkeypatch.setattr("backend.core.transaction.YIELD_SECONDS", 3_600)
    monkeypatch.setattr(world.backend.database.write_lock, "urgent_is_waiting", lambda: next(waits, False))
    await world["alp1"].submit(limits())
    assert next(waits, None) is None
    assert len(await world["ops1"].all_events("arp_limit_set")) == 24


async def test_many_events_follow_the_commit_even_if_the_server_is_killed_first(world, monkeypatch):
    monkeypatch.setattr(staging, "SLICE", 10)
    monkeypatch.setattr("backend.core.event_queue.SLICE", 10)
    with monkeypatch.context() as killed:
        killed.setattr(staging, "log_queued_events", lambda backend: None)
        outcome = await world["alp1"].submit(limits(), key="once")
    assert [event.type for event in outcome.events] == [
        "import_applied",
        *["arp_limit_set"] * 24,
        "arp_limits_imported",
    ]
    assert (await amounts(world), await world["ops1"].all_events("arp_limit_set")) == ([1_000] * 24, [])

    world.run_periodic_jobs()
    assert (await world["alp1"].submit(limits(), key="once")).result == outcome.result
    assert [event.user for event in await world["alp2"].all_events("arp_limit_set")] == ["alp1"] * 24
    assert await world["ber1"].all_events("arp_limit_set") == []
    assert audit.verify(world.backend.database).intact


async def test_a_long_command_waits_for_its_second_user_and_is_staged_then(world, monkeypatch, meanwhile):
    monkeypatch.setattr("backend.features.approvals.requests.LONG_COMMAND", 100)
    roles = ["risk_manager", "cm_service_administrator"]
    await world["ops1"].do("set_user", user="alp1", roles=roles, levels={"limits": 2})
    waiting = await world["alp1"].submit(limits())
    assert (waiting.status, len(waiting.events), await amounts(world)) == ("pending", 25, [])
    assert len((await world["alp2"].request_details(waiting.request_id)).command["limits"]) == 48

    meanwhile.append(lambda: stop(world, "KITPA"))
    await world["alp2"].approve(waiting.request_id)
    assert (meanwhile, await amounts(world)) == ([], [1_000] * 24)
    assert {(each.user, each.approved_by) for each in await world["ops1"].all_events("arp_limit_set")} == {
        ("alp1", "alp2")
    }
