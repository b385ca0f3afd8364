"""Orders on their way to the venue, and reports on their way back."""

import pytest

from api_client.pretrade import PretradeApi
from tests.support.orders import set_book


async def test_an_order_passes_unchanged_but_for_its_id(rig):
    body = "453=2|448=FIRM|447=D|452=1|448=TRD002|447=D|452=12|200=202703|59=1|354=3|355=a|b|9001=x=y"
    await rig.say(rig.client, rig.order("A", more=body).replace("35=D", "35=D|50=TRD003|57=DESK"))
    order = rig.venue.expect("35=D|49=ALPFR|56=VENUE|50=TRD003|57=DESK|38=10|44=5000")
    assert f"|{body}|10=" in order.raw
    [booked] = (await PretradeApi(rig.world["alp1"]).orders()).items
    assert (booked.id, booked.trader, booked.contract, booked.good_for_day) == (
        order[11],
        "TRD002",
        "202703",
        False,
    )

    await rig.report(order, "150=F|39=1|32=4|31=5000|9002=kept", leaves=6, filled=4)
    rig.client.expect("35=8|11=A|32=4|9002=kept")
    assert (await rig.working(), await rig.position()) == ([6], 4)


async def test_the_trader_is_the_sub_id_or_else_the_default(rig):
    await rig.say(rig.client, rig.order("A").replace("35=D", "35=D|50=TRD003"), rig.order("B"))
    assert {each.trader for each in (await PretradeApi(rig.world["alp1"]).orders()).items} == {
        "TRD001",
        "TRD003",
    }


async def test_other_tags_can_be_named(make_rig):
    rig = await make_rig(top="tags = { product = 48, trader = 5001 }")
    await rig.say(rig.client, rig.order("A", more="48=FDAX|5001=TRD003"))
    [booked] = (await PretradeApi(rig.world["alp1"]).orders()).items
    assert (booked.product, booked.trader) == ("FDAX", "TRD003")


async def test_clients_share_no_ids_and_no_reports(rig):
    own, other = await rig.resting("A"), await rig.resting("A", client=rig.other)
    assert own[11] != other[11]
    await rig.say(rig.client, rig.cancel("X", other[11]), f"35=F|11=Y|37={rig.order_id(other)}")
    rig.client.expect("35=9|11=X|102=1", "35=9|11=Y|102=1")
    await rig.say(rig.client, rig.cancel("Z", "A") + f"|37={rig.order_id(other)}")
    cancel = rig.venue.expect(f"35=F|41={own[11]}|37={rig.order_id(own)}")
    await rig.report(cancel, "150=4|39=4")
    rig.client.expect("35=8|11=Z|41=A|39=4")
    rig.other.expect()
    assert await rig.working() == [10]


async def test_a_refusal_starts_with_its_reason(rig):
    limit = {"set_by": "clearer", "participant": "NOVLO", "product_group": "INDEX_FUTURES", "limit": 500}
    await rig.world["alp1"].do("set_tsl", tsl_type="on_book", **limit)
    await rig.resting("A")
    await rig.say(rig.client, rig.order("B", 501), rig.replace("C", "A", 501))
    report, reject = rig.client.take()
    report.has("35=8|11=B|150=8|39=8|103=3|55=FESX|54=1|38=501|151=0|14=0")
    reject.has("35=9|11=C|41=A|39=0|434=2")
    assert report[58].startswith("tsl: 501 is above") and reject[58] == report[58]
    rig.venue.expect()


@pytest.mark.parametrize("field", [1, 55, 200, 448])
async def test_orders_with_huge_fields_do_not_hold_up_another_client(rig, field):
    await rig.set_network(lose_answers=True)
    await rig.say(rig.other, rig.order("FIRST"))
    # Together these are more than the server takes in one request.
    huge = rig.order("X", more="200=202703|448=TRD001|452=12").replace(
        f"|{field}=", f"|{field}={chr(2) * 60_000}"
    )
    await rig.say(rig.client, *(huge.replace("11=X", f"11=X{number}") for number in range(15)))
    await rig.set_network(lose_answers=False)
    await rig.wait(0.2)
    assert [each[58].partition(":")[0] for each in rig.client.take()] == ["invalid"] * 15
    rig.venue.expect("35=D")
    await rig.sent("SECOND", client=rig.other)


async def test_what_cannot_be_checked_does_not_pass(rig):
    await rig.resting("A")
    good = rig.order("X")
    cases = {
        good + "|38=9999": "invalid: tag 38 appears more than once",
        good.replace("38=10", "38=1.5"): "invalid: the quantity (tag 38) must be a whole number from 1 up",
        good.replace("38=10", "152=100000"): "invalid: the quantity",
        good.replace("54=1", "54=8"): "invalid: the side (tag 54)",
        good.replace("44=5000", "44=1e9"): "invalid: the price (tag 44)",
        good + "|453=2|448=A|452=12|448=B|452=12": "invalid: several parties",
        good.replace("FESX", "FE\0SX"): "unknown_product: there is no product FE?SX",
        good.replace("FESX", "X" * 99): "invalid: product",
        good.replace("1=A1|", ""): "invalid: add needs account",
        rig.order("A"): "duplicate_order",
        rig.replace("X", "A", 5).replace("FESX", "FDAX"): "order_mismatch: a replace may not change tag 55",
        rig.replace("X", "A", 5).replace("40=2", "40=1"): "order_mismatch: a replace may not change tag 40",
    }
    for number, (message, text) in enumerate(cases.items()):
        await rig.say(rig.client, message.replace("11=X", f"11=X{number}"))
        [answer] = rig.client.take()
        assert answer[58].startswith(text), answer.raw
    for kind in ("E", "AB", "AC", "s", "S", "i", "q", "K", "AE", "U1"):
        await rig.say(rig.client, f"35={kind}|11=L|55=FESX|38=5")
        rig.client.expect(f"35=j|372={kind}|380=3")
    await rig.say(rig.client, "35=D|55=FESX")
    rig.client.expect("35=j|380=5")
    rig.venue.expect()
    assert await rig.working() == [10]


async def test_a_market_order_is_checked_without_the_price_beside_it(rig):
    await rig.say(rig.client, rig.order("A").replace("40=2", "40=1"))
    assert "price" not in rig.network.last_batch[0]


async def test_a_replace_counts_fills_and_is_undone_if_the_venue_refuses_it(rig):
    order = await rig.resting("A", 100)
    await rig.report(order, "150=F|39=1|32=40|31=5000", leaves=60, filled=40)
    await rig.say(rig.client, rig.replace("B", "A", 60), rig.replace("C", "B", 90))
    first = rig.venue.expect(f"35=G|41={order[11]}|38=60")
    assert await rig.working() == [20]
    await rig.report(first, "150=5|39=1|38=60", leaves=20, filled=40)
    second = rig.venue.expect(f"35=G|41={first[11]}|38=90")
    assert await rig.working() == [50]
    await rig.refuse(second, "39=1|102=2")
    rig.client.expect("150=F|11=A", "150=5|11=B|41=A", "35=9|11=C|41=B")
    assert await rig.working() == [20]


async def test_requests_that_follow_an_order_at_once_keep_their_order(rig):
    await rig.say(rig.client, rig.order("A"), rig.cancel("B", "A"), rig.order("C"), rig.replace("D", "C", 5))
    rig.venue.expect("35=D", "35=F", "35=D", "35=G")


async def test_an_order_counts_until_the_venue_has_cancelled_it(rig):
    await rig.resting("A")
    await rig.say(rig.client, rig.cancel("B", "A"))
    await rig.refuse(rig.venue.expect("35=F"), "39=0|102=2")
    rig.client.expect("35=9|11=B|41=A")
    assert await rig.working() == [10]


async def test_repeated_late_and_busted_fills(rig):
    order = await rig.resting()
    for _ in range(2):
        await rig.report(order, "150=F|39=1|17=F1|32=4|31=5000", leaves=6, filled=4)
    await rig.report(order, "150=4|39=4", filled=4)
    await rig.report(order, "150=F|39=4|17=F2|32=3|31=5000", filled=7)
    assert (await rig.working(), await rig.position()) == ([], 7)
    await rig.report(order, "150=H|39=4|19=F1", filled=3)
    await rig.report(order, "150=G|39=4|19=F2|32=2|31=5000", filled=2)
    assert (await rig.position(), rig.gateway.link.unbooked, len(rig.client.take())) == (2, 0, 6)


async def test_the_venue_may_restate_an_order_or_bring_it_back_with_a_bust(rig):
    order = await rig.resting()
    await rig.report(order, "150=D|39=0|378=5", leaves=7)
    assert await rig.working() == [7]
    await rig.report(order, "150=F|39=2|17=F1|32=7|31=5000", filled=7)
    await rig.report(order, "150=H|39=0|19=F1", leaves=7)
    assert (await rig.working(), await rig.position()) == ([7], 0)
    await rig.stop()
    rig.venue.expect(f"35=F|41={order[11]}")


async def test_every_kind_of_rejection_by_the_venue_frees_the_limit(rig):
    await set_book(rig.world, volume=10)
    await rig.report(await rig.sent("A"), "150=8|39=8|58=closed")
    await rig.say(rig.venue, f"35=3|45={(await rig.sent('B'))[34]}|58=bad tag")
    await rig.say(rig.venue, f"35=j|379={(await rig.sent('C'))[11]}|372=D|380=4")
    rig.client.expect("11=A|39=8|58=closed", "11=B|39=8|58=venue_rejected: bad tag", "11=C|39=8")
    await rig.resting("D")
    await rig.say(rig.client, rig.replace("E", "D", 5), rig.cancel("F", "D"))
    await rig.say(rig.venue, f"35=3|45={rig.venue.expect('35=F')[34]}")
    await rig.say(rig.client, rig.replace("G", "D", 5))
    await rig.say(rig.venue, f"35=3|45={rig.venue.expect('35=G')[34]}")
    rig.client.expect("35=9|11=E|102=0", "35=9|11=F|41=D|434=1", "35=9|11=G|41=D|434=2")
    assert await rig.working() == [10]


async def test_a_report_finds_its_order_by_order_id_and_one_without_an_order_is_counted(rig):
    order = await rig.resting()
    await rig.say(rig.venue, f"35=8|37={rig.order_id(order)}|150=C|39=C", "35=8|37=V99|11=STRANGE|150=F|39=2")
    rig.client.expect("35=8|11=A|39=C")
    assert (await rig.working(), rig.gateway.link.unbooked) == ([], 1)


async def test_an_order_that_is_resent_gets_its_status_and_does_not_go_twice(rig):
    await rig.resting("A")
    await rig.say(rig.client, rig.order("A").replace("35=D", "35=D|97=Y"))
    rig.client.expect("35=8|11=A|150=I|39=0|151=10")
    await rig.say(rig.client, rig.order("B").replace("35=D", "35=D|97=Y"))
    rig.venue.expect("35=D")


async def test_a_status_request_is_put_to_the_venue(rig):
    order = await rig.resting("A")
    await rig.say(rig.client, "35=H|11=A|55=FESX|54=1", "35=H|11=B|55=FESX|54=1")
    await rig.report(rig.venue.expect(f"35=H|11={order[11]}"), "150=I|39=0", leaves=10)
    rig.client.expect("11=B|150=I|39=8|103=5", "11=A|150=I|39=0")


async def test_a_client_gets_what_it_missed(rig):
    order = await rig.resting()
    rig.client.transport.close()
    await rig.settle()
    await rig.report(order, "150=F|39=2|32=10|31=5000", filled=10)
    await rig.log_on(rig.client)
    await rig.say(rig.client, "35=2|7=3|16=0")
    rig.client.expect("35=8|43=Y|11=A|39=2", "35=4")
    rig.venue.expect()


async def test_cancel_on_disconnect(make_rig):
    rig = await make_rig(client="cancel_on_disconnect = true")
    order, _ = await rig.resting(), await rig.resting(client=rig.other)
    rig.client.transport.close()
    rig.other.transport.close()
    await rig.settle()
    await rig.report(rig.venue.expect(f"35=F|41={order[11]}"), "150=4|39=4")
    assert await rig.working() == [10]


async def slow_down(world):
    limit = {"maintainer": "ALPFR", "member": "NOVLO", "risk_type": "TMR", "level": 2, "amount": "1000"}
    await world["alp1"].do("set_arp_limit", **limit, delay_ms=500)
    await world.post_figures("NOVLO", total_margin="2000")


async def test_a_slowdown_delays_that_members_adds_and_replaces_only(rig):
    resting, _ = await rig.resting("R"), await rig.resting("S")
    await slow_down(rig.world)
    await rig.say(
        rig.client, rig.order("A", 1), rig.replace("B", "S", 2), rig.order("C", 3), rig.order("D", 4)
    )
    await rig.say(
        rig.client, rig.cancel("X", "R"), rig.cancel("Y", "C"), rig.order("E"), rig.cancel("Z", "E")
    )
    await rig.say(rig.other, rig.order("O", 9))
    rig.venue.expect(f"35=F|41={resting[11]}", "35=D|38=9")
    rig.client.expect("11=C|39=A", "35=8|11=Y|41=C|39=4", "11=E|39=A", "35=8|11=Z|41=E|39=4")
    await rig.wait(0.49)
    for wanted in ("35=D|38=1", "35=G|38=2", "35=D|38=4"):
        rig.venue.expect()
        await rig.wait(0.02)
        rig.venue.expect(wanted)
        await rig.wait(0.48)
    assert await rig.working() == [1, 2, 4, 9, 10]


async def test_a_stop_refuses_what_a_slowdown_holds(rig):
    await slow_down(rig.world)
    await rig.say(rig.client, rig.order("A"))
    await rig.stop()
    await rig.wait(1)
    rig.client.expect("11=A|39=8|58=halted: NOVLO is halted")
    rig.venue.expect()
    assert await rig.outstanding() == 0


async def test_a_burst_is_read_no_faster_than_it_is_checked(rig, monkeypatch):
    monkeypatch.setattr("gateway.relay.client_side.PAUSE_AT_CHECKS", 50)
    monkeypatch.setattr("gateway.relay.requests.MAX_WAITING_FOR_THE_SERVER", 400)
    monkeypatch.setattr("gateway.risk.link.BATCH_ITEMS", 100)
    await rig.say(rig.client, *(rig.order(number) for number in range(1500)))
    assert (len(rig.venue.take()), rig.client.take()) == (1500, [])


async def test_what_is_done_and_old_is_deleted_from_the_store(rig):
    await rig.report(await rig.resting("A"), "150=F|39=2|32=10|31=5000", filled=10)
    rig.client.take()
    await rig.resting("B")
    await rig.kill()
    rig.clock.time += 8 * 86_400
    await rig.start()
    await rig.wait(1.1)
    tables = ("orders", "cl_ord_ids", "bookings", "sent")
    assert [rig.gateway.engine.store.read(f"SELECT count(*) FROM {each}")[0][0] for each in tables] == [
        1,
        0,
        0,
        0,
    ]
    await rig.say(rig.client, rig.order("A"), rig.order("B"))
    rig.venue.expect("35=D")
    assert rig.client.expect("11=B|39=8")[58].startswith("duplicate_order")
