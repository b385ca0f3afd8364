"""The server away, the venue away, and the gateway killed."""

import sqlite3

import pytest

from backend.db import installation
from domain.errors import Invalid


async def test_without_the_server_orders_are_refused_and_cancels_and_fills_are_booked_later(rig):
    filled, _, _ = [await rig.resting(name) for name in "ABC"]
    await rig.set_network(down=True)
    await rig.say(rig.client, rig.order("D"), rig.replace("E", "C", 20), rig.cancel("F", "B"))
    await rig.report(rig.venue.expect("35=F"), "150=4|39=4")
    await rig.report(filled, "150=F|39=1|32=4|31=5000", leaves=6, filled=4)
    await rig.wait(2.9)
    rig.client.expect("11=F|39=4", "11=A|39=1")
    await rig.wait(0.3)
    refusals = rig.client.take()
    assert [(each[11], each[58].partition(":")[0]) for each in refusals] == [
        ("D", "risk_unavailable"),
        ("E", "risk_unavailable"),
    ]

    await rig.kill()
    await rig.start()
    await rig.set_network(down=False)
    await rig.wait(1)
    rig.venue.expect()
    assert (await rig.working(), await rig.position()) == ([6, 10], 4)


async def test_an_answer_that_is_lost_is_asked_for_again_and_counts_once(rig):
    await rig.set_network(lose_answers=True)
    await rig.say(rig.client, rig.order("A"))
    await rig.wait(1)
    await rig.set_network(lose_answers=False)
    await rig.wait(0.3)
    rig.venue.expect("35=D")
    assert await rig.working() == [10]


@pytest.mark.parametrize("killed", [False, True])
async def test_what_the_server_accepted_too_late_is_taken_out_of_its_book(rig, killed):
    await rig.resting("A")
    await rig.set_network(lose_answers=True)
    await rig.say(rig.client, rig.order("B", 7), rig.replace("C", "A", 30))
    assert await rig.working() == [7, 30]
    if killed:
        await rig.kill()
        await rig.start()
        await rig.say(rig.client, "35=2|7=3|16=4")
    else:
        await rig.wait(3.2)
    assert {each[11]: each[58][:16] for each in rig.client.take()} == dict.fromkeys("BC", "risk_unavailable")
    await rig.set_network(lose_answers=False)
    await rig.wait(1)
    rig.venue.expect()
    assert await rig.working() == [10]


async def lose_the_venue(rig):
    rig.venue_reachable = False
    rig.venue.transport.abort()
    await rig.settle()


async def regain_the_venue(rig, more=""):
    rig.venue_reachable = True
    await rig.wait(1.1)
    await rig.log_on_venue(more)


async def test_without_the_venue_requests_are_refused_and_a_stop_waits_for_it(rig):
    order = await rig.resting()
    await lose_the_venue(rig)
    await rig.say(rig.client, rig.order("B"), rig.replace("C", "A", 5), rig.cancel("D", "A"))
    assert [each[58].partition(":")[0] for each in rig.client.take()] == ["venue_unavailable"] * 3
    await rig.stop()
    await rig.wait(6)
    await regain_the_venue(rig)
    rig.venue.expect(f"35=F|41={order[11]}")


async def test_a_stop_made_while_the_gateway_was_dead_is_carried_out_first(rig):
    order = await rig.resting()
    await rig.kill()
    await rig.stop()
    await rig.set_network(down=True)
    await rig.start()
    await rig.say(rig.other, rig.order("NEW"))
    await rig.set_network(down=False)
    await rig.wait(0.5)
    cancel, _ = rig.venue.take()
    await rig.report(cancel.has(f"35=F|34=4|41={order[11]}"), "150=4|39=4")
    rig.client.expect("11=A|39=4")
    assert await rig.outstanding() == 0


async def test_a_lost_order_is_resent_unless_it_has_been_deleted_since(rig):
    deleted, kept = await rig.sent("A"), await rig.sent("B", client=rig.other)
    await rig.kill()
    await rig.stop()
    await rig.start()
    cancel = rig.venue.expect(f"35=F|41={deleted[11]}")
    await rig.say(rig.venue, "35=2|7=2|16=3")
    rig.venue.expect("35=4|34=2|36=3", f"35=D|43=Y|11={kept[11]}")
    await rig.refuse(cancel, "39=8|102=1")
    rig.client.expect("11=A|39=4")
    assert await rig.outstanding() == 0


@pytest.mark.parametrize("connected", [False, True])
async def test_an_order_without_an_answer_is_settled_after_the_venue_resets(rig, connected):
    await rig.resting("A")
    lost = await rig.sent("B", 7)
    rig.venue.next_out = 1
    if connected:
        await rig.log_on_venue("|141=Y")
    else:
        await lose_the_venue(rig)
        await regain_the_venue(rig, "|141=Y")
    await rig.refuse(rig.venue.expect(f"35=F|34=2|41={lost[11]}"), "39=8|102=1")
    assert rig.client.expect("11=B|39=4")[58].startswith("venue_reset")
    assert await rig.working() == [10]


async def test_a_restored_server_is_told_what_it_has_lost(rig):
    gone, filled = await rig.resting("A", 1), await rig.resting("B", 20)
    live = sqlite3.connect(rig.world.url.removeprefix("sqlite:///"))
    backup = sqlite3.connect(":memory:")
    live.backup(backup)
    await rig.report(gone, "150=4|39=4")
    await rig.report(filled, "150=F|39=1|32=5|31=5000", leaves=15, filled=5)
    rig.client.take()
    new = await rig.resting("C", 30)
    await rig.report(new, "150=F|39=1|32=2|31=5000", leaves=28, filled=2)

    await rig.set_network(down=True)
    backup.backup(live)
    installation.mark_restored(rig.world.backend.database)
    rig.world = rig.network.world = rig.world.second_server()
    assert await rig.working() == [1, 20]
    await rig.set_network(down=False)
    await rig.wait(1)
    assert (await rig.working(), await rig.position()) == ([15, 28], 7)
    await rig.stop()
    assert {each[41] for each in rig.venue.take()} == {filled[11], new[11]}
    rig.world.close()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("NOVLO1", "NOVLO9", "open orders of the client NOVLO1"),
        ("store =", 'name = "NEW"\nstore =', 'set name = "ALPFR-VENUE"'),
    ],
)
async def test_a_change_that_would_orphan_open_orders_is_refused(rig, old, new, cause):
    await rig.resting()
    await rig.kill()
    rig.file.write_text(rig.file.read_text().replace(old, new))
    with pytest.raises(Invalid, match=cause):
        rig.launch()
