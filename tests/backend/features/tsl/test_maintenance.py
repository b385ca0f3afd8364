from random import Random

import pytest

from api_client import Refused
from api_client.tsl import TslApi, pages
from backend.core.settings import Settings
from backend.features.tsl import journal
from backend.features.tsl.journal import current_book
from domain.tsl.explorer import Explorer
from domain.tsl.queries import LimitQuery, LineQuery, ListQuery, ReviewQuery, Window

EXCHANGE = {"set_by": "exchange", "product_group": "INDEX_FUTURES", "tsl_type": "on_book"}
CLEARER = EXCHANGE | {"set_by": "clearer", "participant": "NOVLO"}
DESK = CLEARER | {"set_by": "participant", "user_group": "DESK1"}
EXCEPTION = {
    "set_by": "participant",
    "participant": "NOVLO",
    "user": "TRD001",
    "product": "FESX",
    "tsl_type": "on_book",
}

one_database = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


async def set_up(world):
    await world["ops1"].do("set_tsl", **EXCHANGE, limit=9_999)
    await world["alp1"].do("set_tsl", **CLEARER, limit=8_000)
    await world["nov1"].do("set_tsl", **DESK, limit=7_000)


async def effective(client, **query):
    query = {"participant": "NOVLO", "user": "TRD001", "product": "FESX", "tsl_type": "on_book"} | query
    (row,) = (await TslApi(client).effective(LimitQuery(**query))).items
    return row.limit, row.decided_by


async def test_an_exception_replaces_the_groups_limit_but_not_the_caps(world):
    nov = world["nov1"]
    assert await effective(nov) == (None, "none")
    await set_up(world)
    assert await effective(nov, user="TRD003") == (8_000, "clearer")
    for limit, expected in [
        (0, (0, "exception")),
        (7_500, (7_500, "exception")),
        (8_000, (8_000, "clearer")),
        (8_500, (8_000, "clearer")),
        (None, (7_000, "user_group")),
    ]:
        outcome = await nov.do("set_tsl", **EXCEPTION, limit=limit)
        assert await effective(nov) == expected
        assert bool(outcome.warnings) == (limit == 8_500)
    event = (await nov.all_events("tsl_changed"))[-1]
    assert (event.user, event.before["limit"], event.after) == ("nov1", 8_500, None)


@one_database
async def test_definitions_outlast_a_de_assignment(world):
    capacity = {"participant": "NOVLO", "product": "FESX"}
    await world["alp1"].do("set_capacity", **capacity, assigned=False)
    await world["nov1"].do("set_tsl", **EXCEPTION, limit=10)
    assert await effective(world["nov1"]) == (0, "capacity")
    assert (await TslApi(world["nov1"]).review(ReviewQuery(kind="no_capacity"))).total == 1
    await world["alp1"].do("set_capacity", **capacity, assigned=True)
    assert await effective(world["nov1"]) == (10, "exception")


@one_database
async def test_limits_follow_a_product_or_trader_into_another_group(world):
    await set_up(world)
    await world["nov1"].do("set_user_group", participant="NOVLO", user_group="DESK1", users=["TRD003"])
    assert await effective(world["nov1"]) == (8_000, "clearer")
    assert await effective(world["nov1"], user="TRD003") == (7_000, "user_group")
    await world["ops1"].do("set_product", product="OESX", product_group="INDEX_FUTURES")
    assert await effective(world["nov1"], product="OESX") == (8_000, "clearer")
    assert (await TslApi(world["nov1"]).products(ListQuery(product="OESX"))).items[0].kind == "option"


@one_database
async def test_who_may_set_what(world):
    for user, fields, status in [
        ("alp1", EXCHANGE, 403),
        ("nov1", CLEARER, 403),
        ("alp1", CLEARER | {"participant": "ALPFR"}, 403),
        ("ops1", CLEARER | {"participant": "ALPFR"}, 422),
        ("alp1", DESK, 403),
        ("alp1", DESK | {"user_group": "NONE"}, 403),
        ("alpview", CLEARER, 403),
        ("ber1", CLEARER, 404),
        ("nov1", DESK | {"participant": "ORBAM"}, 404),
        ("nov1", DESK | {"user_group": "NONE"}, 422),
        ("nov1", DESK | {"product_group": "NONE"}, 422),
        ("nov1", DESK | {"user_group": ""}, 422),
        ("nov1", EXCEPTION | {"user": "NONE"}, 422),
        ("nov1", EXCEPTION | {"product_group": "INDEX_OPTIONS"}, 422),
        ("alp1", CLEARER | {"participant": None}, 422),
        ("ops1", EXCHANGE | {"user": "TRD001"}, 422),
        *(("nov1", EXCEPTION | {"limit": limit}, 422) for limit in (-1, 1.5, True, 10**18)),
    ]:
        assert (await world[user].refused("set_tsl", **{"limit": 1} | fields)).status == status, (
            user,
            fields,
        )
    assert (await TslApi(world["ops1"]).definitions(ListQuery())).total == 0
    await world["ops1"].do("set_tsl", **DESK, limit=5)
    assert await effective(world["nov1"]) == (5, "user_group")


@one_database
async def test_a_cm_sees_the_cap_and_nothing_of_the_clients_own(world):
    await set_up(world)
    await world["nov1"].do("set_tsl", **EXCEPTION, limit=4_321)
    await world["nov1"].do("set_trader", participant="NOVLO", user="TRD004", user_group="DESK1")
    alp = world["alp1"]
    assert await effective(alp) == (8_000, "clearer")
    paths = [
        "effective",
        "lines",
        "definitions",
        "traders",
        "quotas",
        "review",
        "versions/4",
        "versions/5",
        "versions/6",
    ]
    for user in "alp1", "ber1":
        seen = [(await world[user].raw("GET", f"/v1/tsl/{path}")).json()["items"] for path in paths]
        seen += [(each.text, each.before, each.after) for each in await world[user].all_events()]
        secrets = ["DESK1", "4321", "4,321", "7000"] + ["NOVLO"] * (user == "ber1")
        assert [secret for secret in secrets if secret in str(seen)] == []
    assert (await TslApi(alp).lines(LineQuery(user_group="DESK1"))).total == 0
    assert (await TslApi(alp).traders(ListQuery(text="desk1"))).total == 0
    assert (await alp.preview({"type": "set_tsl", **CLEARER, "limit": 7_500})).result["changes"]["fall"] == 2
    with pytest.raises(Refused, match="not found"):
        await TslApi(world["ber1"]).lines(LineQuery(participant="NOVLO"))


@one_database
async def test_above_the_quota_exceptions_can_only_be_deleted(make_world):
    nov = make_world(settings=Settings(exception_multiplier=1))["nov1"]
    for product in "FESX", "FDAX", "OESX":
        await nov.do("set_tsl", **EXCEPTION | {"product": product}, limit=1)
    refusal = await nov.refused("set_tsl", **EXCEPTION | {"tsl_type": "tes"}, limit=1)
    assert (refusal.code, refusal.problem["limit"], refusal.problem["actual"]) == ("exception_quota", 3, 4)
    await nov.do("set_tsl", **EXCEPTION, limit=2)
    await nov.do("enable_trader", participant="NOVLO", user="TRD003", enabled=False)
    assert str((await TslApi(nov).quotas(ListQuery())).items[0]) == "3 of 2"
    assert (await nov.refused("set_tsl", **EXCEPTION, limit=3)).code == "exception_quota"
    await nov.do("set_tsl", **DESK, limit=3)
    await nov.do("set_tsl", **EXCEPTION, limit=None)
    assert str((await TslApi(nov).quotas(ListQuery())).items[0]) == "2 of 2"


async def test_only_a_change_of_its_own_target_makes_a_command_stale(world):
    seen = (await TslApi(world["nov1"]).lines(LineQuery())).version
    await world["nov2"].do("set_tsl", **DESK, limit=100)
    await world["nov1"].do("set_tsl", **EXCEPTION, limit=1, expected_version=seen)
    refusal = await world["nov1"].refused("set_tsl", **DESK, limit=200, expected_version=seen)
    assert refusal.code == "stale_version"
    assert "not set → 100" in str(refusal)
    await world["nov1"].do("set_tsl", **DESK, limit=200, expected_version=refusal.problem["actual"])


async def test_what_the_old_clearer_set_falls_away_and_stays_hidden_from_the_new(world):
    await set_up(world)
    await world["alp1"].do("set_capacity", participant="NOVLO", product="FESX", assigned=False)
    earlier = world.clock.now
    world.clock.advance(minutes=1)
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    assert await effective(world["nov1"], user="TRD003", product="FDAX") == (9_999, "exchange")
    assert await effective(world["nov1"]) == (0, "capacity")
    await world["ber1"].do("set_capacity", participant="NOVLO", product="FESX", assigned=True)
    assert await effective(world["nov1"]) == (7_000, "user_group")
    ber = TslApi(world["ber1"])
    seen = [await ber.definitions(ListQuery(as_of=earlier)), await ber.edits_of_version(6, Window())]
    seen += [each.text for each in await world["ber1"].all_events()]
    assert "8000" not in str(seen).replace(",", "")
    assert await effective(world["nov1"], as_of=earlier) == (0, "capacity")


async def test_the_past_and_a_second_server(world):
    peer, history = world.second_server(), []
    for limit in 5, 0, None, 7:
        world.clock.advance(minutes=1)
        await world["nov1"].preview({"type": "set_tsl", **EXCEPTION, "limit": 999})
        await world["nov1"].do("set_tsl", **EXCEPTION, limit=limit)
        await peer["nov1"].preview({"type": "set_tsl", **DESK, "limit": 1})
        with peer.backend.reading() as session:
            assert current_book(session).limit("NOVLO", "TRD001", "FESX", "on_book") == limit
        history.append((world.clock.now, limit))
    for moment, limit in history:
        assert (await effective(peer["nov1"], as_of=moment))[0] == limit
    assert (await TslApi(peer["ops1"]).lines(LineQuery(as_of="2000-01-01T00:00Z"))).total == 0
    peer.close()


async def test_every_past_state_is_found_again_from_any_other(world):
    random, states = Random(1), {}
    for _ in range(24):
        type, fields = random.choice(
            [
                *(
                    ("set_tsl", each | {"limit": random.choice([None, 1, 2])})
                    for each in (EXCHANGE, CLEARER, EXCEPTION)
                ),
                (
                    "set_product",
                    {"product": random.choice(["FDAX", "NEW"]), "product_group": random.choice("AB")},
                ),
                ("set_trader", {"participant": "KITPA", "user": random.choice("AB")}),
            ]
        )
        await world["ops1"].do(type, **fields)
        with world.backend.reading() as session:
            state = journal.current(session)
        states[state.version] = state.book
    world.backend.memory.clear()
    for version in random.sample(sorted(states), len(states)):
        with world.backend.reading() as session:
            found = journal.state_at(session, version).book
        assert list(Explorer(found).rows(LimitQuery())) == list(Explorer(states[version]).rows(LimitQuery()))


@one_database
async def test_paging_stays_on_one_version(world):
    limits = []
    async for page in pages(TslApi(world["nov1"]).effective, LimitQuery(), size=10):
        limits += [row.limit for row in page.items]
        await world["alp1"].do("set_tsl", **CLEARER, limit=len(limits))
    assert limits == [None] * 27
