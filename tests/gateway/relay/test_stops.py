"""A stop cancels at the venue, and is confirmed only by the venue's word."""

import pytest

from gateway.fix.message import parse
from gateway.fix.validation import problem_of


async def test_a_stop_cancels_each_order_and_is_proved(rig):
    orders = [await rig.resting(name) for name in "ABC"]
    await rig.resting("O", client=rig.other)
    await rig.stop()
    cancels = rig.venue.take()
    assert [(each[35], each[41], each[37]) for each in cancels] == [
        ("F", each[11], rig.order_id(each)) for each in orders
    ]
    assert await rig.outstanding() == 3

    await rig.report(cancels[0], "150=6|39=6", leaves=10)
    assert await rig.outstanding() == 3
    await rig.report(cancels[0], "150=4|39=4")
    await rig.report(orders[1], "150=F|39=2|32=10|31=5000", filled=10)
    await rig.refuse(cancels[1], "39=2|102=0")
    rig.client.expect("35=8|11=A|41=|39=4|58=halted: NOVLO is halted", "35=8|11=B|39=2")
    assert await rig.outstanding() == 1
    assert len(await rig.world["alp1"].all_events("fill_after_stop")) == 1

    await rig.say(rig.client, rig.order("D"), rig.replace("E", "C", 1))
    assert [each[58] for each in rig.client.take()] == ["halted: NOVLO is halted"] * 2
    rig.venue.expect()


async def test_a_cancel_is_repeated_every_five_seconds_until_it_is_confirmed(rig):
    order = await rig.resting()
    await rig.stop()
    first = rig.venue.expect("35=F")
    await rig.refuse(first, "39=0|102=2")
    for _ in range(2):
        await rig.wait(4.8)
        rig.venue.expect()
        await rig.wait(0.35)
        again = rig.venue.expect(f"35=F|41={order[11]}")
    assert again[11] != first[11]
    await rig.report(again, "150=4|39=4")
    await rig.wait(6)
    rig.venue.expect()
    rig.client.expect("11=A|39=4")
    assert await rig.outstanding() == 0


async def test_an_order_that_is_not_yet_acknowledged(rig):
    order = await rig.sent()
    await rig.stop()
    await rig.refuse(rig.venue.expect(f"35=F|41={order[11]}|37="), "39=8|102=1")
    assert await rig.outstanding() == 1
    await rig.report(order, "150=0|39=0", leaves=10)
    await rig.report(rig.venue.expect("35=F"), "150=4|39=4")
    rig.client.expect("11=A|39=0", "11=A|39=4")
    assert await rig.outstanding() == 0


@pytest.mark.parametrize("replaced", [True, False])
async def test_an_order_whose_replace_is_under_way(rig, replaced):
    order = await rig.resting()
    await rig.say(rig.client, rig.replace("B", "A", 20))
    replace = rig.venue.expect("35=G")
    await rig.stop()
    await rig.refuse(rig.venue.expect(f"35=F|41={replace[11]}|38=20"), "39=8|102=1")
    await rig.refuse(rig.venue.expect(f"35=F|41={order[11]}|38=10"), "39=8|102=1")
    assert await rig.outstanding() == 1
    await (rig.report(replace, "150=5|39=0", leaves=20) if replaced else rig.refuse(replace, "39=0|102=2"))
    await rig.report(rig.venue.expect(f"35=F|41={(replace if replaced else order)[11]}"), "150=4|39=4")
    rig.client.expect("11=B|41=A", f"11={'B' if replaced else 'A'}|39=4|41=")
    assert (await rig.outstanding(), await rig.working()) == (0, [])


async def test_a_venue_that_does_not_know_a_working_order_is_believed_until_it_reports_on_it(rig):
    order = await rig.resting()
    await rig.stop()
    await rig.refuse(rig.venue.expect("35=F"), "39=8|102=1")
    rig.client.expect("11=A|39=4|151=0")
    assert await rig.outstanding() == 0
    await rig.report(order, "150=F|39=1|32=1|31=5000", leaves=9, filled=1)
    rig.venue.expect("35=F")
    assert await rig.outstanding() == 1


async def test_a_clients_own_cancel_that_crosses_the_stop_confirms_it(rig):
    await rig.resting()
    await rig.say(rig.client, rig.cancel("B", "A"))
    await rig.set_network(hears_deletions=False)
    await rig.stop()
    await rig.report(rig.venue.expect("35=F"), "150=4|39=4")
    await rig.set_network(hears_deletions=True)
    rig.venue.expect()
    assert await rig.outstanding() == 0


async def test_an_order_is_refused_after_a_stop_that_the_gateway_has_not_heard_of(rig):
    await rig.set_network(hears_deletions=False)
    await rig.stop()
    await rig.say(rig.client, rig.order("A"))
    rig.client.expect("39=8|58=halted: NOVLO is halted")
    rig.venue.expect()


async def test_a_stop_that_overtakes_the_answer_to_a_check(rig):
    await rig.set_network(lose_answers=True)
    await rig.say(rig.client, rig.order("A"))
    await rig.stop()
    await rig.set_network(lose_answers=False)
    await rig.wait(1)
    rig.client.expect("11=A|39=8|58=halted: NOVLO is halted")
    rig.venue.expect()
    assert await rig.outstanding() == 0


async def test_a_traders_stop_cancels_that_traders_orders_only(rig):
    order = await rig.resting()
    await rig.say(rig.client, rig.order("B").replace("35=D", "35=D|50=TRD002"))
    rig.venue.take()
    await rig.world.with_four_eyes("alp1", "stop_trader", member="NOVLO", trader="TRD001", reason="Test")
    await rig.settle()
    rig.venue.expect(f"35=F|41={order[11]}")


async def test_the_gateways_own_messages_are_valid_by_the_dictionary(rig, fix44):
    parties = "453=1|448=TRD001|447=D|452=12|802=1|523=X|803=1|200=202703|48=DE000|22=4"
    await rig.say(rig.client, rig.order("A", more=parties).replace("35=D", "35=D|50=S|115=FOR|57=T"))
    await rig.stop()
    await rig.say(rig.client, rig.order("B"), rig.replace("C", "A", 1), rig.cancel("D", "Z"), "35=E|66=L")
    messages = rig.venue.take() + rig.client.take()
    assert [each[35] for each in messages] == ["D", "F", "9", "9", "j", "8"]
    assert [problem_of(parse(each.bytes), fix44) for each in messages] == [None] * 6
    assert f"|{parties}|" in messages[1].raw
