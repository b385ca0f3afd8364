"""After a restore, no reader skips an event in silence."""

import asyncio
import shutil
from contextlib import ExitStack, closing

import pytest

from api_client import LogRestored
from api_client.reports import ReportsApi
from backend.core.audit import verify
from backend.db import installation
from backend.db.backup import back_up, restore
from domain.log_id import KEPT_BRANCHES, branched, last_shared
from tests.support.arp import set_limit
from tests.support.cli import riskdesk
from tests.support.console import Line
from tests.support.reports import stop
from tests.support.world import User, World


@pytest.fixture
def backup(world, tmp_path):
    world["alp1"]  # Its token must be in the backup.
    back_up(world.backend.database, tmp_path / "backup.db", verify)
    return tmp_path / "backup.db"


@pytest.fixture(params=["restore", "serve a copy"])
def bring_back(request, backup, databases, sqlite):
    with ExitStack() as stack:

        def bring():
            url = (databases if request.param == "restore" else sqlite).empty()
            world = stack.enter_context(closing(World(url)))
            if request.param == "restore":
                restore(backup, world.backend.database)
            else:
                shutil.copy(backup, world.backend.database.file)
            installation.upgrade(world.backend.database)
            return world

        yield bring


async def end_of(world):
    return await world["alp1"].events(latest=True, limit=1)


async def test_an_old_cursor_is_refused_with_the_place_to_go_on_from(world, bring_back):
    kept = await end_of(world)
    await set_limit(world)
    lost, restored = await end_of(world), bring_back()
    reader = restored["alp1"]

    with pytest.raises(LogRestored) as beyond:
        await reader.events(lost.next)
    await stop(restored)
    present = await end_of(restored)

    assert (beyond.value.status, beyond.value.next, beyond.value.log_id) == (409, kept.next, present.log_id)
    assert present.next > lost.next
    for read in (reader.events, ReportsApi(reader).legal_messages):
        for wait in (0, 5):
            with pytest.raises(LogRestored) as refusal:
                await read(lost.next, log_id=lost.log_id, wait=wait)
            assert refusal.value.next == kept.next
            assert (await read(kept.next, log_id=present.log_id, wait=wait)).log_id == present.log_id


async def test_each_restore_of_one_backup_has_its_own_id_and_a_restart_keeps_it(world, bring_back):
    worlds = [world, bring_back(), bring_back()]
    ids = [(await end_of(each)).log_id for each in worlds]
    for each in worlds:
        installation.upgrade(each.backend.database)
    assert len(set(ids)) == 3
    assert [(await end_of(each)).log_id for each in worlds] == ids


async def test_follow_tells_of_a_restore_and_skips_nothing_after_it(world, bring_back):
    start, line, told = (await end_of(world)).next, Line(world.transport), []
    await set_limit(world)
    stream = User(transport=line, token=world["alp1"].token).follow(start, on_restore=told.append)
    assert (await anext(stream)).type == "arp_limit_set"

    restored = bring_back()
    await stop(restored)
    line._transport = restored.transport

    expected = await restored["alp1"].all_events(after=start)
    assert [await asyncio.wait_for(anext(stream), 30) for _ in expected] == expected
    assert [each.next for each in told] == [start]


async def test_a_restore_by_other_means_is_marked_with_a_verb(world):
    before = await end_of(world)
    assert riskdesk("mark-restored", "--db", world.url).exit_code == 0
    with pytest.raises(LogRestored) as refusal:
        await world["alp1"].events(before.next, log_id=before.log_id)
    assert refusal.value.next == before.next


@pytest.mark.parametrize(
    ("present", "known", "shared"),
    [
        ("0-a.100-b", "0-a", 100),
        ("0-a.100-b.150-c", "0-a", 100),
        ("0-a.100-b.150-c", "0-a.100-b", 150),
        ("0-a.130-c", "0-a.100-b", 100),
        ("0-a", "0-a.100-b", 100),
        ("0-a.100-b.150-c", None, 150),
        ("0-a", None, 200),
        ("0-a", "0-a", 200),
        ("0-a.100-b", "0-f", 0),
        ("0-a.100-b", "anything", 0),
    ],
)
def test_two_ids_tell_up_to_which_event_their_logs_agree(present, known, shared):
    assert last_shared(present, known, 200) == shared


def test_an_id_stays_short_and_still_knows_the_log_before_it():
    log_id = ""
    for seq in range(50):
        before, log_id = log_id, branched(log_id, seq, "a")
    assert (log_id.count("-"), last_shared(log_id, before, 200)) == (KEPT_BRANCHES, 49)
