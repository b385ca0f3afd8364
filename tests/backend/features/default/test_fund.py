import pytest

from api_client.default import DefaultApi
from backend.features.default.store import fund_is_large
from backend.features.default.tables import default_fund
from domain.default.fund import Rank
from domain.default.whatif import RankChange, WhatIf
from tests.domain.default.funds import M, default_of, fund
from tests.support.default import all_that_is_readable, on_one_database, refusal_of

ROWS = ("ALPFR EQ 60", "ALPFR FI 10", "BERZH EQ 25", "CASZH EQ 15", "TORLO EQ 30")


async def stock(world, *rows):
    for member in ("CASZH", "TORLO"):
        await world["ops1"].do("set_member", member=member, name=member, currency="EUR")
    made = fund(*(rows or ROWS))
    await world["ops1"].do("set_default_fund", groups=made.groups, contributions=made.contributions)


async def declare(world, loss):
    return await world["ops1"].do("declare_default", defaulter="TORLO", losses={"EQ": loss * M})


async def test_the_house_stores_a_fund_and_a_member_gets_its_bill_and_its_answers(world):
    await stock(world)
    declared = await declare(world, 223)

    assert "TORLO can still trade" in declared.warnings[0]
    house = await DefaultApi(world["ops1"]).waterfall()
    assert house.by_payer == {
        "ALPFR": 30 * M,
        "BERZH": 12.5e6,
        "CASZH": 7.5e6,
        "TORLO": 30 * M,
        "HOUSE": 143 * M,
    }
    own = DefaultApi(world["alpview"])
    assert (await own.fund()).bill.by_step == {9: 30 * M}
    answers = (await own.waterfall(WhatIf(member="ALPFR"))).answers
    assert (answers.pays, answers.touched_above, answers.cost_of_not_bidding) == (30 * M, 143 * M, 20 * M)
    [billed] = await world["alp1"].all_events("default_billed")
    assert billed.after == {"pays": "30000000.00"}


async def test_ranks_and_parameters_change_the_bills_and_clearing_takes_them_back(world):
    await stock(world)
    await declare(world, 223)
    await world["ops1"].do("set_fund_rank", member="BERZH", rank="juniorised")
    await world["ops1"].do("set_fund_parameters", dedicated=153 * M)

    view = await DefaultApi(world["alp1"]).fund()
    assert (view.bill.total, view.exact) == (12 * M, False)
    await world["ops1"].do("clear_default", reason="A drill")
    bills = [event.after["pays"] for event in await world["alp1"].all_events("default_billed")]
    assert bills == ["30000000.00", "20000000.00", "12000000.00", "0.00"]
    assert (await DefaultApi(world.second_server()["alp1"]).fund()).bill is None


async def test_a_second_default_draws_on_what_is_left_and_a_recovery_refunds(world):
    await stock(world)
    await declare(world, 223)
    await world["ops1"].do("declare_default", defaulter="CASZH", losses={"EQ": "24500000"})
    house = await DefaultApi(world["ops1"]).waterfall()
    assert [each.defaulters for each in house.rounds] == [["TORLO"], ["CASZH"]]
    assert (house.by_payer["HOUSE"], house.by_payer["CASZH"]) == (143 * M, 15 * M)
    assert house.rounds[1].by_payer["ALPFR"] + house.rounds[1].by_payer["BERZH"] == 17 * M

    await world["ops1"].do("record_recovery", defaulter="TORLO", amount=10 * M)
    bill = (await DefaultApi(world["alp1"]).fund()).bill
    assert (bill.total, bill.refunded) == (house.by_payer["ALPFR"], 6 * M)
    assert (await world["alp1"].all_events("default_refunded"))[0].after == {"refunded": "6000000.00"}
    seen = await all_that_is_readable(world["alp1"])
    assert ("TORLO" in seen, "CASZH" in seen) == (False, False)
    assert (await world["ops1"].refused("record_recovery", defaulter="BERZH", amount=1)).status == 409


@on_one_database
async def test_a_default_can_be_revised_joined_or_replaced(world):
    async def rounds_after(**default):
        await world["ops1"].do("declare_default", **default)
        return [(each.defaulters, each.loss) for each in (await DefaultApi(world["ops1"]).waterfall()).rounds]

    await stock(world)
    await declare(world, 223)
    joined = await rounds_after(defaulter="CASZH", losses={"EQ": 5}, timing="together")
    assert joined == [(["TORLO", "CASZH"], 223 * M + 5)]
    await rounds_after(defaulter="BERZH", losses={"EQ": 1})
    assert await rounds_after(defaulter="TORLO", losses={"EQ": 2}) == [
        (["CASZH", "TORLO"], 7),
        (["BERZH"], 1),
    ]
    assert (await rounds_after(defaulter="ALPFR", timing="instead"))[1] == (["ALPFR"], 0)


@on_one_database
async def test_using_the_ssitg_early_draws_a_warning_unless_an_indicator_is_named(world):
    await stock(world)
    early = {"type": "declare_default", "defaulter": "TORLO", "ssitg_before": 7}
    assert "recovery indicator" in (await world["ops1"].preview(early)).warnings[-1]
    named = await world["ops1"].submit(early | {"recovery_indicator": "Capital below 110 %"})
    assert "recovery indicator" not in str(named.warnings)
    assert (await DefaultApi(world["ops1"]).fund()).scenario.recovery_indicator == "Capital below 110 %"


@on_one_database
async def test_nothing_that_a_member_can_read_depends_on_how_rivals_share_their_total(make_world):
    seen = []
    for rivals, loss in ((ROWS[2:], 223), (("BERZH EQ 1", "CASZH EQ 39", "TORLO EQ 77"), 270)):
        world = make_world()
        await stock(world, *ROWS[:2], *rivals)
        await declare(world, loss)
        seen.append(await all_that_is_readable(world["alp1"]))
    assert seen[0] == seen[1]
    assert "TORLO" not in seen[0]
    assert "40000000.00" in seen[0]


@on_one_database
async def test_a_rival_in_a_what_if_reads_like_a_member_that_does_not_exist(world):
    await stock(world)
    api = DefaultApi(world["alp1"])
    for ask in (
        lambda who: WhatIf(scenario=default_of(who, EQ=100)),
        lambda who: WhatIf(ranks=[RankChange(member=who, rank="juniorised")]),
        lambda who: WhatIf(member=who),
    ):
        answers = {
            str((await refusal_of(api.waterfall(ask(who)))).problem).replace(who, "?")
            for who in ("BERZH", "NOONE", "OTHERS")
        }
        assert len(answers) == 1
    assert (await refusal_of(DefaultApi(world["nov1"]).fund())).status == 403


@on_one_database
async def test_a_member_cannot_change_or_preview_a_change_of_the_fund(world):
    await stock(world)
    for command in (
        {"type": "declare_default", "defaulter": "BERZH", "losses": {"EQ": 1}},
        {"type": "set_fund_rank", "member": "ALPFR", "rank": "seniorised", "expected_version": 1},
        {"type": "set_fund_parameters", "ssitg": 0},
        {"type": "clear_default", "reason": "No"},
    ):
        assert (await refusal_of(world["alp1"].preview(command))).code == "house_only"


@on_one_database
async def test_a_bad_change_is_refused_with_its_cause_and_changes_nothing(world):
    await stock(world)
    await declare(world, 223)
    before = await DefaultApi(world["ops1"]).fund()

    def replaced(*rows, **changes):
        made = fund(*rows).model_dump(mode="json", exclude={"parameters"})
        made["contributions"][0] |= changes
        return {"type": "set_default_fund", **made}

    for command, status, cause in (
        (replaced("TORLO EQ 1", "ALPFR XX 1"), 422, "entry 2: unknown group XX"),
        (replaced("NOVLO EQ 1"), 422, "NOVLO is not a clearing member"),
        (replaced("TORLO EQ 1", "TORLO EQ 2"), 422, "a second standard contribution"),
        (replaced("TORLO EQ 1", amount="-1"), 422, "must not be negative"),
        (replaced("TORLO EQ 1", amount="0.001"), 422, "two decimal places"),
        (replaced("TORLO EQ 1", rank="senior"), 422, "contributions.0.rank"),
        (replaced("ALPFR EQ 1"), 409, "Clear it first"),
        ({"type": "declare_default", "defaulter": "NOVLO"}, 422, "Unknown defaulter"),
        ({"type": "declare_default", "losses": {"EQ": 1}}, 422, "Name the defaulter"),
        ({"type": "set_fund_rank", "member": "BERZH", "rank": "standard", "group": "FI"}, 404, "in FI"),
        ({"type": "set_fund_parameters"}, 422, "at least one"),
        ({"type": "set_fund_parameters", "ssitg": 1, "expected_version": 1}, 409, "has changed"),
    ):
        refusal = await refusal_of(world["ops1"].submit(command))
        assert (refusal.status, cause in str(refusal)) == (status, True), refusal
    assert await DefaultApi(world["ops1"]).fund() == before


@pytest.mark.parametrize("user", ["ops1", "alp1"])
@on_one_database
async def test_without_a_fund_every_loss_is_simply_absent(world, user):
    result = await DefaultApi(world[user]).waterfall()
    assert (result.loss, result.by_payer) == (0, {"HOUSE": 0})


@on_one_database
async def test_a_fund_and_a_default_that_were_stored_before_there_were_rounds_open_unchanged(world):
    rows = [("ALPFR", "60.00"), ("BERZH", "30.00")]
    state = {
        "fund": {
            "groups": [{"group": "EQ", "margin": "1.00"}],
            "contributions": [
                {"member": member, "group": "EQ", "amount": amount, "rank": "standard"}
                for member, amount in rows
            ],
            "parameters": {
                "dedicated": "5.00",
                "ssitg": "0",
                "further_dedicated": "0",
                "assessment_multiple": "2",
            },
        },
        "declared": {
            "defaulter": "BERZH",
            "losses": {"EQ": "50.00"},
            "defaulter_further": "0",
            "non_default_loss": "0",
            "ssitg_before": None,
        },
    }
    with world.backend.writing() as tx:
        tx.upsert(default_fund, [{"id": 1, "version": 1, "state": state}])
    assert (await DefaultApi(world["ops1"]).waterfall()).by_payer == {"ALPFR": 15, "BERZH": 30, "HOUSE": 5}
    assert (await DefaultApi(world["alp1"]).fund()).bill.total == 15


async def test_a_large_fund_is_stored_compressed_and_reads_like_a_small_one(world):
    margins = {f"G{number}": 1 for number in range(100)}
    rows = [
        f"{member} {group} 1 {rank}" for member in ("ALPFR", "BERZH") for group in margins for rank in Rank
    ]
    made = fund(*rows, margins=margins)
    await world["ops1"].do("set_default_fund", groups=made.groups, contributions=made.contributions)
    await world["ops1"].do("declare_default", defaulter="BERZH", losses={"G0": 600 * M})
    peer = world.second_server()
    with peer.backend.reading() as session:
        assert fund_is_large(session)
        assert len(str(session.row(default_fund.select()).state)) < 10_000
    assert (await DefaultApi(peer["ops1"]).fund()).fund == made
    assert (await DefaultApi(peer["alp1"]).fund()).bill.total == 57 * M
    peer.close()
