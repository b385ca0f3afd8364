import pytest

from tests.support.orders import set_book

ACCOUNTS = """
[[accounts]]
account = "7001"
member = "NOVLO"
trader = "TRD001"
account_class = "A"
"""


@pytest.fixture
async def rig(make_rig):
    return await make_rig(top='mode = "drop_copy"', parties=ACCOUNTS)


def copy(order_id, fields, leaves):
    return f"35=8|37={order_id}|1=7001|55=FESX|54=1|44=5000|151={leaves}|{fields}"


async def test_an_orders_life_is_booked_even_beyond_a_limit(rig):
    await set_book(rig.world, volume=5)
    await rig.say(rig.venue, copy("NONE", "150=A|39=A", 10), copy("V1", "11=A|150=0|39=0", 10))
    await rig.say(rig.venue, *[copy("V1", "11=A|150=F|39=1|17=E1|32=4|31=5000", 6)] * 2)
    assert (await rig.working(), await rig.position()) == ([6], 4)
    await rig.kill()
    await rig.start()
    await rig.say(rig.venue, copy("V2", "11=B|41=A|150=5|39=1", 16), copy("V2", "11=B|150=H|39=0|19=E1", 20))
    assert (await rig.working(), await rig.position()) == ([20], 0)
    await rig.say(
        rig.venue,
        copy("V2", "11=C|41=B|150=4|39=4", 0),
        copy("V1", "11=A|150=0|39=0", 10).replace("35=8", "35=8|97=Y"),
    )
    assert (await rig.working(), rig.gateway.link.unbooked) == ([], 0)
    rig.venue.expect()


async def test_a_copy_may_begin_in_the_middle_of_an_orders_life(rig):
    await rig.say(
        rig.venue, copy("V1", "150=F|39=1|17=E1|32=4|31=5000", 6), copy("V2", "150=F|39=2|17=E2|32=3|31=1", 0)
    )
    await rig.say(rig.venue, copy("V3", "150=4|39=4", 0), copy("V4", "150=8|39=8", 0))
    assert (await rig.working(), await rig.position(), rig.gateway.link.unbooked) == ([6], 7, 0)


async def test_a_stop_cancels_nothing_and_later_fills_still_count(rig):
    await rig.say(rig.venue, copy("V1", "150=0|39=0", 10))
    await rig.stop()
    await rig.say(rig.venue, copy("V1", "150=F|39=1|17=E1|32=4|31=5000", 6))
    rig.venue.expect()
    assert (await rig.position(), await rig.outstanding()) == (4, 0)


async def test_what_cannot_be_booked_is_counted_with_its_cause(rig):
    for report, cause in (
        (
            copy("V1", "150=0|39=0", 1).replace("7001", "9"),
            "the account 9 is not in the gateway's configuration",
        ),
        (copy("V2", "150=0|39=0", 1).replace("FESX", "NONE"), "there is no product NONE"),
        (copy("V3", "150=0|39=0", 1.5), "its LeavesQty is not a whole number"),
    ):
        await rig.say(rig.venue, report)
        assert rig.gateway.link.last_unbooked.endswith(cause)
