import asyncio
from datetime import timedelta

import pytest

from api_client import LoggedOut
from backend.core.jobs import running
from tests.support.arp import set_limit


async def newest(client):
    return (await client.events(latest=True, limit=1)).next


async def reader_waits(world):
    """Returns an event that is set once a reader has found nothing and begun to wait."""
    waiting, wait = asyncio.Event(), world.backend.notifier.wait

    async def noted(notifications, seconds):
        waiting.set()
        # With no time limit, so that only a notification can end it.
        await wait(notifications, None)

    world.backend.notifier.wait = noted
    return waiting


async def test_paging_either_way_gives_each_visible_event_once(world):
    for amount in range(1_000, 8_000, 1_000):
        await set_limit(world, amount=amount)
        await set_limit(world, "ber1", amount, maintainer="BERZH", member="KITPA")
    alp1 = world["alp1"]
    everything = (await alp1.events()).items
    forwards, after = [], 0
    while (page := await alp1.events(after, limit=3)).items:
        forwards, after = forwards + page.items, page.next
    page = await alp1.events(latest=True, limit=3)
    backwards = page.items
    while page.previous:
        page = await alp1.events(before=page.previous, limit=3)
        backwards = page.items + backwards

    assert forwards == backwards == everything
    all_seqs = [event.seq for event in await world["ops1"].all_events()]
    assert all_seqs == list(range(1, after + 1))
    assert len(everything) < after


async def test_filters(world):
    await set_limit(world)
    await set_limit(world, member="ORBAM", level=3)
    world.clock.advance(minutes=1)
    for member in ("NOVLO", "ORBAM"):
        await world.post_figures(member, total_margin=2_000_000)
    await world["alp1"].do("stop_member", member="NOVLO", reason="100%_sure")

    async def found(**query):
        return [(event.type, event.member) for event in (await world["alp1"].events(**query)).items]

    assert await found(severity="critical") == [("limit_breached", "ORBAM"), ("member_halted", "ORBAM")]
    assert await found(severity="warning", member="NOVLO") == [("limit_breached", "NOVLO")]
    assert await found(since=world.clock(), type=["arp_limit_set", "member_halted"]) == [
        ("member_halted", "ORBAM")
    ]
    assert await found(until=world.clock() - timedelta(seconds=1), type=["member_halted"]) == []
    assert await found(text="%_SURE") == await found(text="%") == [("request_created", "NOVLO")]


async def test_an_alert_stays_open_for_each_organisation_until_it_acknowledges(world):
    await set_limit(world)
    await world.post_figures("NOVLO", total_margin=2_000_000)
    alerts = (await world["alp1"].board()).alerts

    await world["alp1"].do("acknowledge_alerts", seqs=alerts)

    assert [(await world[user].board()).alert_count for user in ("alp2", "nov1", "ops1", "ber1")] == [
        0,
        1,
        1,
        0,
    ]
    [recorded] = await world["alp2"].all_events("alerts_acknowledged")
    assert (recorded.user, recorded.detail["seqs"]) == ("alp1", alerts)


async def test_a_waiting_reader_wakes_for_its_own_events_only(world):
    alp1, waiting = world["alp1"], await reader_waits(world)
    poll = asyncio.create_task(alp1.events(await newest(alp1), wait=60))
    await waiting.wait()
    await set_limit(world, "ber1", maintainer="BERZH", member="KITPA")
    await set_limit(world)
    assert [event.member for event in (await poll).items] == ["NOVLO"]


async def test_a_waiting_reader_whose_user_is_disabled_gets_nothing_more(world):
    alp2, waiting = world["alp2"], await reader_waits(world)
    poll = asyncio.create_task(alp2.events(await newest(alp2), wait=60))
    await waiting.wait()
    await world["alp1"].do("set_user", user="alp2", roles=["risk_manager"], enabled=False)
    with pytest.raises(LoggedOut):
        await poll


@pytest.mark.parametrize("databases", ["postgres"], indirect=True)
async def test_on_postgres_one_server_wakes_the_readers_of_another(world):
    peer = world.second_server()
    reader, notifications = peer["alp1"], peer.backend.notifier.notifications
    async with running(peer.backend):
        # The listener notifications once when it is in place.
        await peer.backend.notifier.wait(notifications, None)
        waiting = await reader_waits(peer)
        poll = asyncio.create_task(reader.events(await newest(reader), wait=60))
        await waiting.wait()
        await set_limit(world)
        assert [event.type for event in (await asyncio.wait_for(poll, 60)).items] == ["arp_limit_set"]
    peer.close()


async def test_the_cache_of_recent_events_gives_what_the_database_gives(world, monkeypatch):
    monkeypatch.setattr("backend.features.events.recent_events.KEPT", 4)
    start = await newest(world["ops1"])
    for burst in (1, 2, 5, 1):
        for _ in range(burst):
            await set_limit(world, "ber1", maintainer="BERZH", member="KITPA")
        await set_limit(world)
        for user in ("ops1", "nov1"):
            for after in range(start, await newest(world["ops1"]), 2):
                assert await world[user].events(after, limit=2, wait=60) == await world[user].events(
                    after, limit=2
                )


@pytest.mark.parametrize("ending", ["revoked", "expired"])
async def test_a_reader_that_was_let_in_before_is_checked_again(world, ending):
    reader = world.anonymous()
    await reader.login("alp2", "demo")
    await reader.events(wait=60)
    if ending == "revoked":
        await world["alp1"].do("revoke_tokens", user="alp2")
    else:
        world.clock.advance(hours=12)
    after = await newest(world["alp1"])
    await set_limit(world)
    with pytest.raises(LoggedOut):
        await reader.events(after, wait=60)
