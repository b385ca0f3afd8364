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


async def test_the_house_imports_a_products_terms(world, open_console, tmp_path):
    file = tmp_path / "products.csv"
    file.write_text("product,kind,underlying,size,last_expiry,fee\nFDAX,future,index,25,2027-12-17,1.25\n")
    console = await open_console(world, "ops1")
    await console.type(f":flex\ni{file}\n")
    await console.type("\n")
    fees = {each.terms.product: str(each.terms.fee) for each in await FlexApi(world["ops1"]).products()}
    assert fees["FDAX"] == "1.25"
