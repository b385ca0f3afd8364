from api_client.default import DefaultApi
from tests.domain.default.funds import M, fund
from tests.domain.fx.efforts import at, day
from tests.support.default import (
    all_that_is_readable,
    list_contracts,
    on_one_database,
    record_default,
    refusal_of,
    stand_for_the_house,
    stock_book,
)
from tests.support.flex import set_up, traded
from tests.support.orders import add, end_day, reasons, set_price, stop

ALPFR = {"member": "ALPFR"}
NEAR = {"product": "FESX", "contract": "NEAR"}


async def case_of(world, user="alp1"):
    return (await DefaultApi(world[user]).cases())[0]


async def hold(world, **nets):
    items = [NEAR | {"member": member, "account": "A1", "net": net} for member, net in nets.items()]
    await world["ops1"].do("import_positions", items=items)


async def test_in_default_a_cm_and_its_ncms_may_only_close_until_the_case_ends(world):
    await hold(world, NOVLO=-5)
    await record_default(world, close_by=at(0, 16))
    assert await reasons(world, add(1, side="sell"), add(6), add(5)) == ["closing_only", "closing_only", None]
    [told] = await world["nov1"].all_events("default_restriction")
    assert (told.alert, told.text.endswith("by Mon 21 Dec 16:00")) == (True, True)
    assert [each.member for each in (await world["nov1"].board()).restrictions] == ["NOVLO"]
    assert "ALPFR" not in await all_that_is_readable(world["ber1"])
    world.clock.now = at(0, 16, 1)
    assert "ALPFR deadline PASSED" in [each.text for each in (await world["ops1"].board()).notices]

    await world["ops1"].do("end_default_case", **ALPFR, reason="Paid")
    assert await reasons(world, add(100)) == [None]


@on_one_database
async def test_an_ncm_that_moves_to_another_cm_trades_again(world):
    await record_default(world)
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    assert await reasons(world, add(1)) == [None]


@on_one_database
async def test_in_a_technical_default_trading_goes_on_an_explanation_is_owed_and_the_penalty_runs(world):
    await record_default(world, technical=True)
    assert await reasons(world, add(1)) == [None]
    assert [each.command for each in (await world["alp1"].board()).notices] == ["default ALPFR"]
    await world["alp1"].do("explain_default", **ALPFR, explanation="Our bank was down")
    assert (await world["alp1"].board()).notices == []
    assert (
        await world["ops1"].refused("record_late_payment", **ALPFR, amount=5 * M)
    ).code == "above_outstanding"
    await world["ops1"].do("record_late_payment", **ALPFR, amount=4 * M)
    end_day(world)
    case = await case_of(world)
    assert (case.penalty, case.owed, case.explanation) == (7_500, 7_500, "Our bank was down")


@on_one_database
async def test_only_a_rate_that_was_set_beforehand_replaces_the_cap(world):
    await record_default(world, amount=400 * M)
    await world["ops1"].do("set_penalty_rate", percent="0.01")
    await record_default(world, amount=400 * M, technical=True)
    await record_default(world, "BERZH", amount=400 * M)
    assert [each.penalty for each in await DefaultApi(world["ops1"]).cases()] == [120_000, 75_000]
    assert (await refusal_of(record_default(world, "NOVLO"))).code == "not_a_clearer"


async def test_one_case_runs_from_the_default_to_the_refunds_on_the_servers_positions_and_prices(world):
    house, made = world["ops1"], fund("ALPFR EQ 1", "BERZH EQ 50")
    await house.do("set_default_fund", groups=made.groups, contributions=made.contributions)
    await house.do("set_fund_parameters", dedicated=0)
    await list_contracts(world)
    await hold(world, ALPFR=3_000, NOVLO=-1_000)
    await record_default(world)
    close_out = ALPFR | {"reason": "Insolvent", "interest_percent": "3.6"}
    assert (await house.refused("close_out_member", **close_out)).code == "missing_price"
    await house.do("set_settlement_prices", day=day(-1), prices=[NEAR | {"price": 5000}], reason="No feed")
    assert (await house.refused("close_out_member", **close_out)).code == "cannot_be_valued"
    await set_price(world, 4900, contract="NEAR")
    await house.do("close_out_member", **close_out)

    notice, of_client = (
        await DefaultApi(world["alp1"]).notice("ALPFR"),
        await DefaultApi(world["nov1"]).notice("NOVLO"),
    )
    assert ([each.owed for each in notice.items], notice.other, notice.due) == (
        [3 * M, -M],
        4_007_500,
        day(1),
    )
    assert (of_client.creditor, of_client.claim) == ("ALPFR", -M)
    assert (await refusal_of(DefaultApi(world["nov1"]).notice("ALPFR"))).status == 404
    assert (
        "ALPFR owes NOVLO 1,000,000 EUR" in (await world["nov1"].all_events("default_claim_notified"))[0].text
    )

    await house.do("realise_collateral", **ALPFR, amount=2_007_500)
    end_day(world, days=2)
    case = await case_of(world)
    assert (case.penalty, case.interest, case.owed) == (7_500, 400, 4_000_400)
    await house.do("declare_default", defaulter="ALPFR", losses={"EQ": case.owed})
    assert (await house.refused("record_late_payment", **ALPFR, amount=1)).code == "loss_declared"
    await house.do("record_recovery", defaulter="ALPFR", amount=2 * M)
    declared = (await case_of(world, "ops1")).declared
    assert (declared.own, declared.refunds.by_member) == (M, {"BERZH": 2 * M})
    assert "BERZH" not in await all_that_is_readable(world["alp1"])
    corrected = await house.preview({"type": "close_out_member", **close_out, "trades": []})
    assert "Its loss is in the waterfall already" in str(corrected.warnings)
    stand_for_the_house(world, "alp1")
    assert (await case_of(world)).declared.refunds.by_member == {"BERZH": 2 * M}


@on_one_database
async def test_a_close_out_says_which_of_the_servers_positions_it_leaves_out(world):
    await set_up(world)
    await traded(world)
    await stock_book(world, "NOVLO P1 own 5", "BERZH P1 own -5")
    warnings = " ".join((await world["ops1"].do("close_out_member", **ALPFR, reason="Insolvent")).warnings)
    assert ("leaves out 1 flexible part." in warnings, "leaves out FX" in warnings) == (True, True)


@on_one_database
async def test_a_close_out_from_given_trades_can_be_corrected(world):
    given = {
        "member": "ALPFR",
        "reason": "Insolvent",
        "contracts": [{"contract": "C", "size": 10, "mistrade_range": "0.5", "average_volume": 100}],
        "prices": [{"contract": "C", "source": "settlement", "price": 100}],
    }
    trade = {"contract": "C", "quantity": 400, "price": 102}
    stranger = await world["ops1"].refused("close_out_member", **given, trades=[trade | {"client": "KITPA"}])
    assert stranger.code == "not_its_client"
    await world["ops1"].do("close_out_member", **given, trades=[trade | {"client": "NOVLO"}])
    await world["ops1"].do("close_out_member", **given, trades=[trade], other=-20_000)
    case = await case_of(world)
    assert (case.id, case.owed, case.close_out.client_claims) == ("DEF-1", -8_000, {"NOVLO": 0})
    assert await reasons(world, add(1)) == ["closing_only"]

    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    without_trades = await world["ops1"].do("close_out_member", **given | {"prices": []})
    assert without_trades.warnings[:2] == [
        "No trades are given, and the server has no position of ALPFR.",
        "No trade is in C, so those prices and terms are not used.",
    ]
    told = [len(await world[user].all_events("default_claim_notified")) for user in ("nov1", "alp1", "ber1")]
    assert told == [3, 6, 0]


@on_one_database
async def test_a_cms_stop_raises_one_alert_after_six_months_and_stays(world):
    await stop(world)
    end_day(world, days=179)
    assert await world["alp1"].all_events("stop_too_long") == []
    end_day(world, days=5)
    [alert] = await world["alp1"].all_events("stop_too_long")
    assert (alert.alert, await reasons(world, add(1))) == (True, ["halted"])


@on_one_database
async def test_each_of_a_hundred_ncms_is_alerted_though_the_alerts_follow_in_slices(world):
    clients = [{"member": f"X{number:04}", "name": "Client", "clearer": "ALPFR"} for number in range(100)]
    await world["ops1"].do("import_parties", members=clients)
    await record_default(world)
    told = await world["ops1"].all_events("default_restriction")
    assert (len(told), all(event.alert for event in told)) == (102, True)
    assert "events of it follow" in (await world["ops1"].all_events("import_applied"))[-1].text
    await world["ops1"].do("end_default_case", **ALPFR, reason="Paid")
    assert (await world["nov1"].all_events("default_restriction"))[-1].text == "May open positions again"
