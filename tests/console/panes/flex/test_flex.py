import pytest

from api_client.flex import FlexApi


@pytest.fixture
def flex(make_world):
    return make_world("flex")


async def parts(world):
    return {part.id: part for part in await FlexApi(world["nov1"]).parts()}


async def test_a_trade_is_entered_and_another_confirmed(flex, open_console, snapshot_screen):
    console = await open_console(flex, "nov1")
    await console.type(":flex\n")
    await snapshot_screen(console, "flex/parts")
    await console.type("aTRD002\nP1\n")
    await console.type("nTRD001\nA1\nkitpa\nSAP\n2.5k\n2027-03-10\n\na\n\n205.25\n")
    await snapshot_screen(console, "flex/enter")
    await console.press("enter")
    found = await parts(flex)
    assert (found["KITPA-1-S1"].state, found["NOVLO-3-B1"].code) == ("confirmed", "SAP9")


async def test_a_part_is_split_closed_and_exercised(flex, open_console, snapshot_screen):
    console = await open_console(flex, "nov1")
    await console.type(":flex\n/NOVLO-1-B1\ns2000\n")
    await console.press("C")
    assert "↑↓ ORBAM-1-S1" in console.text
    await console.type("ORBAM-1-S1\ny")
    await console.press("escape")
    await console.type("/NOVLO-1-B2\nx\n220\n")
    await snapshot_screen(console, "flex/exercise")
    await console.press("y")
    found = await parts(flex)
    assert (found["NOVLO-1-B1"].state, found["NOVLO-1-B2"].cash) == ("closed", 1_500_000)
