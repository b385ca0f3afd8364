from api_client.fx import FxApi
from domain.fx.attribution import Holding, attribute
from tests.domain.fx.efforts import at, day, tried
from tests.support.default import (
    all_that_is_readable,
    need_four_eyes,
    notices,
    on_one_database,
    open_positions,
    refusal_of,
    request_mip,
    stock_book,
)

BOOK = ("NOVLO P1 own 200", "BERZH M1 liquidity_provider -50", "ORBAM P1 own -75", "KITPA P1 own -75")
CASE = {"case": "MIP-1"}


async def announced(world, **request):
    """Requested on Monday at 14:00, and announced on Tuesday."""
    await stock_book(world, *BOOK)
    await request_mip(world, **request)
    await world["ops1"].do("review_mip", **CASE, accept=True)
    world.clock.now = at(1, 9)
    await world["ops1"].do("announce_mip", **CASE)


async def scheduled(world):
    await announced(world)
    world.clock.now = at(5, 19)
    await stock_book(world, *BOOK, close=4)
    await world["nov1"].do("report_mip_efforts", **CASE, efforts=tried(range(1, 6)))
    await world["nov1"].do("confirm_mip", **CASE, quantity=121)
    await world["ops1"].do("decide_mip", **CASE, accept=True)
    world.clock.now = at(6, 8)


async def case_seen_by(world, user):
    return next(iter((await FxApi(world[user]).cases()).mips), None)


async def test_from_request_to_execution_with_a_draw_that_can_be_repeated(world):
    await scheduled(world)
    assert await notices(world, "ops1") == ["MIP-1 execution by 08:30"]
    assert (await world["ops1"].refused("execute_mip", **CASE)).code == "wrong_close"
    await stock_book(world, *BOOK, close=5)

    await world["ops1"].do("execute_mip", **CASE)

    left = await open_positions(world)
    assert (left["NOVLO P1"], left["BERZH M1"]) == (79, 0)
    assert sorted([left["ORBAM P1"], left["KITPA P1"]]) == [-40, -39]
    draw = await FxApi(world["ops1"]).draw("mip-1", "audusd")
    again = attribute([Holding(**vars(row)) for row in draw.items], draw.side, draw.quantity, draw.seed)
    assert again.terminated["KITPA/P1"] == 75 + left["KITPA P1"]
    assert (await case_seen_by(world, "ber1")).seed == draw.seed
    told = await world["ber1"].all_events("fx_terminated")
    assert [(event.member, event.alert, event.detail["cash"]) for event in told] == [
        ("BERZH", True, "0.00"),
        ("KITPA", True, "0.00"),
    ]
    assert "NOVLO" not in await all_that_is_readable(world["ber1"])
    assert (await world["ops1"].refused("execute_mip", **CASE)).code == "wrong_stage"
    assert (await refusal_of(stock_book(world, *BOOK, close=5))).code == "closed_out_since"


@on_one_database
async def test_no_more_is_closed_out_than_the_requester_still_holds(world):
    await scheduled(world)
    await stock_book(world, "NOVLO P1 own 30", "BERZH M1 own -20", close=5)
    done = await world["ops1"].do("execute_mip", **CASE)
    assert await open_positions(world) == {"BERZH M1": 0, "NOVLO P1": 10}
    assert [warning[:24] for warning in done.warnings] == [
        "The account holds only 3",
        "10 contracts of AUD/USD ",
    ]


@on_one_database
async def test_a_rival_cannot_tell_who_asked_for_which_side_nor_what_they_do_next(make_world):
    long, short = make_world(), make_world()
    await announced(long)
    bids = [each.model_copy(update={"side": "buy", "price": 2}) for each in tried()]
    await announced(short, user="ops1", member="ORBAM", quantity=70, efforts=bids)
    await long["nov1"].do("confirm_mip", **CASE, quantity=150)

    seen = await all_that_is_readable(long["ber1"])

    assert seen == await all_that_is_readable(short["ber1"])
    assert "MIP-1 in AUD/USD: positions may be terminated on 2027-01-04" in seen
    for command in ({"type": "confirm_mip", "quantity": 999}, {"type": "withdraw_mip", "reason": "x"}):
        probes = [w["ber1"].preview(command | CASE | {"expected_version": 1}) for w in (long, short)]
        one, other = [(await refusal_of(probe)).problem for probe in probes]
        assert one == other
        assert one["status"] == 403


@on_one_database
async def test_before_its_announcement_a_case_is_not_found_by_the_market(world):
    await stock_book(world, *BOOK)
    before = await all_that_is_readable(world["ber1"])
    await request_mip(world)
    await world["ops1"].do("review_mip", **CASE, accept=False, reasons="Trade more first")

    assert await all_that_is_readable(world["ber1"]) == before
    real, unreal = [await world["ber1"].refused("announce_mip", case=case) for case in ("MIP-1", "MIP-2")]
    assert (real.status, str(real)) == (404, str(unreal).replace("2", "1"))
    assert (await case_seen_by(world, "alp1")).reasons == "Trade more first"


async def test_a_withdrawal_is_announced_by_the_system_as_a_bare_rejection(world):
    await announced(world)
    await world["nov1"].do("withdraw_mip", **CASE, reason="Sold it")
    world.run_periodic_jobs()
    world.run_periodic_jobs()

    _, rejection = await world["ber1"].all_events("mip_announcement")
    assert (rejection.text, rejection.user, rejection.member) == ("MIP-1 in AUD/USD is rejected.", None, None)
    assert (await case_seen_by(world, "nov1")).stage == "withdrawn"


@on_one_database
async def test_deadlines_show_to_whoever_must_act_and_an_unconfirmed_case_lapses(world):
    await announced(world)
    assert await notices(world, "nov1") == []
    world.clock.now = at(5, 9)
    assert [await notices(world, user) for user in ("nov1", "ops1", "ber1")] == [
        ["MIP-1 confirmation by 19:00"],
        [],
        [],
    ]

    world.clock.now = at(5, 19, 1)
    assert "is lapsed" in str(await world["nov1"].refused("confirm_mip", **CASE, quantity=1))
    world.run_periodic_jobs()
    assert (await world["nov1"].all_events("mip_lapsed"))[0].alert
    assert (await case_seen_by(world, "ber1")).stage == "rejected"


@on_one_database
async def test_an_overdue_review_stays_in_the_header_and_a_postponement_is_announced(world):
    await stock_book(world, *BOOK)
    await request_mip(world)
    world.clock.now = at(1, 12, 1)
    assert await notices(world, "ops1") == ["MIP-1 first review OVERDUE"]
    await world["ops1"].do("review_mip", **CASE, accept=True)
    world.clock.now = at(2, 9)
    assert await notices(world, "ops1") == ["MIP-1 first announcement by 24:00"]
    await world["ops1"].do("announce_mip", **CASE)
    await world["ops1"].do("postpone_mip", **CASE, execution_day=day(9))
    assert str(day(9)) in (await world["ber1"].all_events("mip_announcement"))[-1].text


@on_one_database
async def test_a_request_takes_four_eyes_and_warns_of_each_failed_condition(world):
    await stock_book(world, *BOOK)
    await need_four_eyes(world, "NOVLO")
    done = await request_mip(world, efforts=[])

    assert (done.result, len(done.warnings)) == ({"case": "MIP-1"}, 2)
    [requested] = await world["ops1"].all_events("mip_requested")
    assert (requested.user, requested.approved_by) == ("nov1", "nov2")
    refusal = await world["ops1"].refused("review_mip", **CASE, accept=True)
    assert refusal.problem["conditions"] == ["orders", "quote_requests"]


@on_one_database
async def test_who_may_request_and_for_what(world):
    await stock_book(world, *BOOK)
    await request_mip(world)
    for asked, code in (
        ({"user": "ber1"}, "member_not_found"),
        ({"user": "alp1"}, "not_the_participant"),
        ({"contract": "EUR/JPY"}, "contract_not_found"),
        ({"quantity": 201}, "above_position"),
        ({"account": "P2"}, "above_position"),
        ({}, "mip_running"),
    ):
        assert (await refusal_of(request_mip(world, **asked))).code == code
    assert (await world["nov1"].refused("review_mip", **CASE, accept=True)).code == "house_only"


@on_one_database
async def test_a_cm_asks_only_for_its_own_accounts_and_efforts_are_for_the_total_of_them(world):
    await stock_book(
        world, "ALPFR P1 own 200", "ALPFR A1 client 300", "NOVLO P1 own 200", "NOVLO A1 client 300"
    )
    refusal = await refusal_of(request_mip(world, "alp1", "ALPFR", account="A1"))
    assert (refusal.status, refusal.code) == (422, "not_own_account")
    assert (await request_mip(world, "alp1", "ALPFR")).warnings == []

    await request_mip(world, account="A1")
    refusal = await world["ops1"].refused("review_mip", case="MIP-2", accept=True)
    assert "Closing orders for 500 contracts" in str(refusal)
