from tests.support.gateways import DROP_COPY, report


async def test_gateways_are_listed_and_a_retired_one_is_forgotten(world, console, snapshot_screen):
    await report(world, unbooked=1, last_unbooked="the venue's message 17 is about an unknown order")
    await report(world, **DROP_COPY, stopping=True)
    await console.settle()
    await console.type(":gateways\n")
    await snapshot_screen(console, "gateways/list")
    await console.type("dRetired\n")
    await console.settle()
    assert "ALPFR-VENUE" in console.text and "drop copy" not in console.text


async def test_the_stop_dialog_says_that_a_drop_copy_cancels_nothing(world, console):
    await report(world, **DROP_COPY)
    await console.type(":stop NOVLO\nRunaway")
    assert "only listens to a drop copy" in console.text
