from datetime import timedelta

from api_client.reports import ReportsApi
from tests.support.arp import set_limit
from tests.support.reports import notices, stop


async def test_it_shows_what_is_open_and_records_the_acceptance(world):
    await set_limit(world, member="ORBAM", level=2, delay_ms=500)
    await world.post_figures("ORBAM", total_margin=2_000_000)
    number = await stop(world)
    request = await world["alp1"].do("release_member", member="NOVLO", reason="Paid")
    await world["alp1"].do("write_handover_note", note="Call Nova at six.")
    assert "handover note" in await notices(world["alp2"])
    assert "handover note" not in await notices(world["alp1"])

    state = await ReportsApi(world["alp2"]).handover()
    assert [(each.id, each.causes[0].kind) for each in state.halted] == [("NOVLO", "clearer_stop")]
    assert [(each.id, each.delay_ms) for each in state.slowed] == [("ORBAM", 500)]
    assert [each.type for each in state.alerts] == ["limit_breached", "member_halted"]
    assert [(note.user, note.text) for note in state.notes] == [("alp1", "Call Nova at six.")]
    assert (state.change_count, state.now - state.since) == (4, timedelta(hours=12))

    await world["alp2"].do("accept_handover", expected_version=state.version)
    (event,) = await world["alp1"].all_events("handover_accepted")
    assert event.user == "alp2"
    assert event.detail == {
        "from": ["alp1"],
        "halted": ["NOVLO"],
        "slowed": ["ORBAM"],
        "alerts": 2,
        "requests": [request.request_id],
        "documentation": [number],
    }
    after = await ReportsApi(world["alp2"]).handover()
    assert (after.accepted_by, after.notes, after.earlier_notes, after.changes) == (
        "alp2",
        [],
        state.notes,
        [],
    )


async def test_nobody_accepts_their_own_note_or_one_that_they_have_not_seen(world):
    seen = await ReportsApi(world["alp2"]).handover()
    await world["alp1"].do("write_handover_note", note="One more thing")
    assert (await world["alp1"].refused("accept_handover")).code == "acting_on_oneself"
    refusal = await world["alp2"].refused("accept_handover", expected_version=seen.version)
    assert "One more thing" in str(refusal)
    await world["alp2"].do("accept_handover")
    assert (await world["alp2"].refused("accept_handover")).code == "already_accepted"
    assert (await world["alp1"].do("accept_handover")).warnings == ["The outgoing shift left no note."]
    assert (await ReportsApi(world["alp1"]).handover()).earlier_notes == []


async def test_each_organisation_has_its_own(world):
    await stop(world)
    await world["alp1"].do("write_handover_note", note="Ours")
    other = await ReportsApi(world["ber1"]).handover()
    assert (other.notes, other.halted, other.alerts, other.documentation, other.change_count) == (
        [],
        [],
        [],
        [],
        0,
    )
    assert await world["nov1"].all_events("handover_noted") == []
    assert (await world["alp1"].refused("write_handover_note", note=" \n")).field == "note"
