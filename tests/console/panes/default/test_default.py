from pathlib import Path

import pytest

from api_client.default import DefaultApi
from api_client.fx import FxApi
from domain.default.fund import Scenario
from domain.default.whatif import WhatIf
from tests.domain.default.funds import M
from tests.support.default import open_positions

EXAMPLES = Path(__file__).parents[4] / "examples"


@pytest.fixture
def world(make_world):
    return make_world("default")


@pytest.fixture
def examples_here(tmp_path, monkeypatch):
    """File names show on the screen, so they are relative."""
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(EXAMPLES)


async def stages(world):
    cases = await FxApi(world["ops1"]).cases()
    return {case.id: case.stage for case in [*cases.mips, *cases.dmps]}


async def test_a_member_reads_its_answers_and_tries_a_loss_and_a_rank(world, open_console, snapshot_screen):
    console = await open_console(world, "alp1")
    await console.type("7jjjj")
    await snapshot_screen(console, "default/member")
    await console.type("e1.2bn")
    losses = (await DefaultApi(world["alp1"]).fund()).scenario.losses | {"EQUITY": 1200 * M}
    on_server = await DefaultApi(world["alp1"]).waterfall(WhatIf(scenario=Scenario(losses=losses)))
    assert f"ALPFR pays {on_server.by_payer['ALPFR']:,.0f} EUR" in console.text
    await snapshot_screen(console, "default/what-if")
    await console.press("escape", "r")
    await snapshot_screen(console, "default/try-rank")
    await console.press("enter", "enter")
    assert "WHAT IF" in console.text
    assert "Pays 171,000,000 EUR" in console.text
    assert "your bill 139,303,906 EUR" in console.text
    await console.type("x+")
    assert "loss 780,000,000 EUR" in console.text
    await console.type("-" * 20)
    assert "Pays 0 EUR" in console.text
    await console.type("x\t")
    assert "DECLARED" in console.text
    assert "BERZH" not in console.text


async def test_the_house_opens_a_step_tries_a_defaulter_and_declares_it(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("7jjj")
    await snapshot_screen(console, "default/house")
    await console.press("enter", "right", "right")
    await snapshot_screen(console, "default/step")
    await console.press("escape")
    await console.type("\t/DUNLO\nd")
    await console.press("escape")
    assert "TORLO, then DUNLO default" in console.text
    await snapshot_screen(console, "default/payers")
    assert (await DefaultApi(world["ops1"]).fund()).scenario.defaulter == "TORLO"

    await console.type("s")
    await snapshot_screen(console, "default/store")
    await console.type("4Paid in full")
    await snapshot_screen(console, "default/clear")
    await console.press("escape")
    await console.type("s\n")
    await snapshot_screen(console, "default/declare")
    await console.type("y")
    assert (await DefaultApi(world["ops1"]).fund()).scenario.defaulter == "DUNLO"
    assert "DECLARED" in console.text
    await console.type("s490m\n\n\n")
    await snapshot_screen(console, "default/recovery")
    await console.type("y")
    assert (await DefaultApi(world["alp1"]).fund()).bill.refunded > 0


async def test_the_house_names_the_indicator_for_an_early_ssitg(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("7e" + "\n" * 8)
    await console.press("right", "right", "enter")
    await console.type("s1Capital below 110 %\n")
    await snapshot_screen(console, "default/indicator")
    await console.type("y")
    declared = (await DefaultApi(world["ops1"]).fund()).scenario
    assert (declared.ssitg_before, declared.recovery_indicator) == (9, "Capital below 110 %")


async def test_the_house_finds_the_costliest_pair(world, open_console, snapshot_screen, examples_here):
    console = await open_console(world, "ops1")
    await console.type("7p")
    await snapshot_screen(console, "default/pair")
    await console.type("\n\n+")
    assert "TORLO, then DUNLO and BERZH default" in console.text


async def test_the_house_imports_a_fund_into_an_empty_pane_and_sets_its_amounts(
    make_world, open_console, snapshot_screen, examples_here
):
    world = make_world()
    Path("c.csv").write_text("member,group,amount\nALPFR,FX,5\nBERZH,NONE,7\n")
    console = await open_console(world, "ops1")
    await console.type("7e")
    assert "stored no default fund" in console.text
    await console.type("iexamples/default/groups.csv\nc.csv\n")
    assert "unknown group NONE" in " ".join(console.text.replace("│", " ").split())
    await snapshot_screen(console, "default/import-fund")
    Path("c.csv").write_text("member,group,amount\nALPFR,FX,5\nBERZH,FX,7\n")
    await console.type("\n")
    await console.type("s2100m")
    await snapshot_screen(console, "default/amounts")
    await console.type("\n\n\n\n")
    await console.type("s1BERZH")
    await snapshot_screen(console, "default/store-rank")
    await console.type("\n\n\n")
    fund = (await DefaultApi(world["ops1"]).fund()).fund
    assert (fund.parameters.dedicated, [each.rank for each in fund.contributions]) == (
        100 * M,
        ["standard", "juniorised"],
    )


async def test_a_requester_follows_the_header_to_its_confirmation(world, open_console, snapshot_screen):
    console = await open_console(world, "alp1")
    assert "MIP-2 confirmation by 19:00" in console.text
    await console.type(":fx mip-2\n")
    await snapshot_screen(console, "default/cases")
    await console.type("a\n\n\n\n")
    assert (await stages(world))["MIP-2"] == "announced"
    await snapshot_screen(console, "default/confirm-mip")
    await console.type("y")
    assert (await stages(world))["MIP-2"] == "confirmed"
    assert "Now act as the house :user ops1" in console.text
    await console.type(":fx MIP-9\n")
    assert "MIP-9 was not found" in console.text


async def test_the_house_works_the_mips_and_then_a_dmp(world, open_console, snapshot_screen, monkeypatch):
    monkeypatch.setattr("backend.features.fx.handlers.dmp.new_seed", lambda *_: 1)
    console = await open_console(world, "ops1")
    await console.type(":fx MIP-4\na\n")
    await snapshot_screen(console, "default/review")
    await console.type("\n\ny")
    await console.type(":fx MIP-1\na")
    await snapshot_screen(console, "default/moves")
    await console.type("\n")
    await snapshot_screen(console, "default/execute-mip")
    await console.type("y")
    await console.type(":open-dmp TORLO\nTORLO is in default\n17:00\n")
    await snapshot_screen(console, "default/open-dmp")
    await console.type("y")
    await world.run_market(4)
    await console.settle()
    await console.type("\t")
    await console.type("a\n200")
    await snapshot_screen(console, "default/allot")
    await console.type("\n")
    await world.run_market(1)
    await console.type(":fx\n7")
    await console.press("tab")
    await snapshot_screen(console, "default/offers")
    await console.type(":fx DMP-1\n")
    await snapshot_screen(console, "default/dmp")
    await console.type("a41.08\n1.28\n")
    await snapshot_screen(console, "default/end-dmp")
    await console.type("y\t\t\t")
    await snapshot_screen(console, "default/terminated")

    assert await stages(world) == {
        "MIP-1": "executed", "MIP-2": "aborted", "MIP-3": "aborted", "MIP-4": "refused", "DMP-1": "ended",
    }  # fmt: skip
    assert [each.status for each in (await FxApi(world["ops1"]).cases()).dmps[0].offers].count(
        "confirmed"
    ) == 1


async def test_the_house_has_each_other_move_at_hand(world, open_console, snapshot_screen, examples_here):
    await world["ops1"].do("review_mip", case="MIP-3", accept=True)
    console = await open_console(world, "ops1")
    await console.type(":fx MIP-2\n")
    for key, name in zip(
        "2345", ("second-review", "report-efforts", "postpone", "withdraw-mip"), strict=True
    ):
        await console.type(f"a{key}")
        await snapshot_screen(console, f"default/{name}")
        await console.press("escape")
    await console.type(":fx MIP-3\na1")
    assert "may be terminated on 2026-12-30" in console.text
    await snapshot_screen(console, "default/announce")
    await console.press("escape")
    await world["ops1"].do("open_dmp", member="TORLO", notice="Default", ends_at="2026-12-21T16:00Z", seed=1)
    await console.settle()
    await console.type(":fx DMP-1\na3\n18:00")
    await snapshot_screen(console, "default/move-end")
    await console.type("\n")
    await console.type(":fx DMP-1\na2It has paid\n")
    await snapshot_screen(console, "default/cancel-dmp")
    await console.type("y")
    assert (await stages(world))["DMP-1"] == "cancelled"


async def test_a_member_offers_and_confirms(world, open_console, snapshot_screen):
    await world["ops1"].do("open_dmp", member="TORLO", notice="Default", ends_at="2026-12-21T16:00Z", seed=1)
    console = await open_console(world, "nov1")
    await console.type("7")
    assert "Waterfall" not in console.text
    await console.type("a\nP1\n170\n1,084")
    await snapshot_screen(console, "default/offer")
    await console.type("\n")
    await world["ops1"].do(
        "allot_dmp_offer", case="DMP-1", member="NOVLO", account="P1", contract="EUR/USD", quantity=70
    )
    await console.settle()
    await console.type("a\n50\n")
    assert "binding" in console.text
    await snapshot_screen(console, "default/confirm-offer")
    await console.type("y")
    assert [each.open for each in await FxApi(world["nov1"]).positions("EUR/USD")] == [-120]


async def test_positions_prices_and_a_late_transfer(world, open_console, snapshot_screen):
    console = await open_console(world, "ber1")
    await console.type(":fx\n\t\t")
    await snapshot_screen(console, "default/positions")
    await console.type("n")
    await snapshot_screen(console, "default/request-mip")
    await console.type("\n\n\n\ny")
    assert (await stages(world))["MIP-5"] == "requested"
    await console.type("\t\t")
    await snapshot_screen(console, "default/prices")
    await console.type("t25")
    await snapshot_screen(console, "default/transfer")
    assert "The CM that took the trade pays" in console.text


async def test_the_house_imports_sets_a_price_and_delists(
    make_world, open_console, snapshot_screen, examples_here
):
    world = make_world()
    console = await open_console(world, "ops1")
    await console.type(":fx\n\t\tiexamples/fx/positions.csv\n2025-12-19")
    await snapshot_screen(console, "default/import-positions")
    await console.type("\n")
    await snapshot_screen(console, "default/import-preview")
    await console.type("\n")
    assert (await open_positions(world))["NOVLO P1"] == 200
    await console.type("\t\tiexamples/fx/prices.csv\n")
    await console.type("\n")
    await console.type("e\n0.66\n\nBad fixing")
    await snapshot_screen(console, "default/set-price")
    await console.type("\n")
    assert "house 0.66" in console.text
    await console.type("d0.67\nNo demand\n17:00\n")
    await console.type("y")
    await snapshot_screen(console, "default/delisting-announced")
    await console.type("d0.67\nNo demand\n\n")
    await snapshot_screen(console, "default/delist")
    await console.type("y")
    cash = {each.member: each.cash for each in await FxApi(world["ops1"]).terminations()}
    assert cash["NOVLO"] == 200_000
