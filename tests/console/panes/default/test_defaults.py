import pytest

from api_client.default import DefaultApi
from api_client.settlement import SettlementApi
from console.panes.default.stages import Stage, draw_stages
from tests.domain.default.funds import M
from tests.domain.fx.efforts import day
from tests.support.default import record_default
from widgets.text import width_of


@pytest.fixture
def world(make_world):
    return make_world("default")


async def case_of(world, member):
    return next(each for each in await DefaultApi(world["ops1"]).cases() if each.member == member)


async def test_the_house_reads_a_case_from_left_to_right_and_refunds(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type(":default torlo\na1120m\n\n\ny")
    assert (await case_of(world, "TORLO")).owed == (885 - 120) * M
    await snapshot_screen(console, "default/case")
    await console.type("\n")
    await snapshot_screen(console, "default/notice")


async def test_the_house_takes_a_late_member_through_every_stage(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type(":default GRAWI\na2\n\n\n\n17:00\n\n")
    await snapshot_screen(console, "default/record")
    await console.type("ya3Insolvent\n\n\n\n\n\n")
    await snapshot_screen(console, "default/close-out")
    await console.type("ya110m\n")
    await console.type("a2\n\n\n\n")
    await snapshot_screen(console, "default/declare-case")
    await console.type("y")
    case = await case_of(world, "GRAWI")
    assert (case.close_out.claim, case.declared.loss) == (52_007_500, 42_007_500)


async def test_a_member_follows_the_header_to_its_explanation(world, open_console):
    await record_default(world, technical=True)
    console = await open_console(world, "alp1")
    assert "Explain your late payment" in console.text
    await console.type(":default ALPFR\naOur bank was down\n")
    assert (await case_of(world, "ALPFR")).explanation == "Our bank was down"
    assert "TORLO" not in console.text


async def test_the_house_sets_a_missing_settlement_price(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("7")
    await console.press("shift+tab")
    await console.type("G")
    await snapshot_screen(console, "default/settlement")
    await console.type("e\n126,95\nNo trade since 16:25\n")
    assert "house 126.95" in console.text
    assert (await SettlementApi(world["nov1"]).prices(day(-1)))[-1].source == "house"


async def test_a_notice_shows_how_a_spread_came_about(world, open_console):
    await world["ops1"].do(
        "close_out_member",
        member="GRAWI",
        reason="Insolvent",
        trades=[{"contract": "C", "quantity": 400, "price": 102}],
        contracts=[{"contract": "C", "size": 10, "mistrade_range": "0.5", "average_volume": 100}],
        prices=[{"contract": "C", "source": "settlement", "price": 100}],
    )
    console = await open_console(world, "ops1")
    await console.type(":claim GRAWI\n")
    text = " ".join(console.text.split())
    assert ("C 400 10 102 99 12,000 settlement" in text, "C 100 2 1 " in text) == (True, True)


def test_stages_that_just_fit_are_not_cut():
    stages = [Stage("Default", [("penalty", "7,500")]), Stage("Refunds", [("to the house", "0")])]
    assert {width_of(line) for line in draw_stages(stages, 29)} == {29}
