from datetime import date
from itertools import product

import pytest

from api_client import Refused
from api_client.tsl import TslApi
from backend.features.tsl import paged_book
from backend.features.tsl.journal import current_book
from domain.tsl.edits import TSL_TYPES, OldLimit
from domain.tsl.queries import GapQuery, ListQuery

OLD = [
    OldLimit("NOVLO", None, "INDEX_FUTURES", limit=900),
    OldLimit("NOVLO", "TRD001", "INDEX_FUTURES", limit=700),
    OldLimit("NOVLO", "TRD001", None, "FESX", limit=950),
    OldLimit("NOVLO", "TRD002", "INDEX_FUTURES", limit=500),
    OldLimit("NOVLO", "TRD002", None, "FDAX"),
]
DESK = {"set_by": "participant", "participant": "NOVLO", "user_group": "DESK1", "tsl_type": "on_book"}

one_database = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


async def start(world):
    house = world["ops1"]
    await house.do("apply_tsl_draft", draft=(await TslApi(house).add_draft(OLD)).id)
    return await house.do("start_tsl_migration")


async def passes(world, trader, name, quantity):
    order = {"action": "add", "member": "NOVLO", "account": "A1", "side": "buy", "quantity": quantity}
    items = [order | {"id": f"{trader}{name}{quantity}", "trader": trader, "product": name}]
    return (await world["feed"].raw("POST", "/v1/orders", json={"items": items})).json()["items"][0][
        "accepted"
    ]


@pytest.mark.parametrize("few", [0, 1_000])
async def test_the_older_regime_decides_until_the_house_ends_the_phase(world, monkeypatch, few):
    monkeypatch.setattr(paged_book, "FEW_OF_PARTICIPANT", few)
    await start(world)
    outcome = await world["nov1"].do("set_tsl", **DESK, product_group="INDEX_FUTURES", limit=10)
    assert outcome.warnings == ["TSLs have no effect until the house ends the migration phase"]
    world.backend.memory.clear()
    for trader, name, most in ("TRD001", "FDAX", 700), ("TRD001", "FESX", 900), ("TRD002", "FESX", 500):
        assert [await passes(world, trader, name, each) for each in (most, most + 1)] == [True, False]
    assert [await passes(world, each, "FDAX", 1) for each in ("TRD002", "TRD003")] == [False, False]
    assert (await world["ops1"].refused("start_tsl_migration")).status == 409

    await world["ops1"].do("end_tsl_migration")
    assert [await passes(world, "TRD002", "FDAX", each) for each in (10, 11)] == [True, False]
    assert await passes(world, "TRD003", "FDAX", 1_000_000)
    assert (await world["ops1"].refused("end_tsl_migration")).status == 409


@one_database
async def test_the_report_lists_exactly_the_limits_that_ending_the_phase_changes(world):
    await start(world)
    await world["nov1"].do("set_tsl", **DESK, product_group="INDEX_FUTURES", limit=700)
    await world["alp1"].do("set_capacity", participant="NOVLO", product="OESX", assigned=False)
    report = await TslApi(world["nov1"]).differences(GapQuery())

    def limits():
        with world.backend.reading() as session:
            places = product(["NOVLO"], ["TRD001", "TRD002", "TRD003"], ["FDAX", "FESX", "OESX"], TSL_TYPES)
            return {place: current_book(session).limit(*place) for place in places}

    old = limits()
    assert (await world["ops1"].preview({"type": "end_tsl_migration"})).result["differences"] == report.counts
    await world["ops1"].do("end_tsl_migration")
    changed = {place: (old[place], new) for place, new in limits().items() if new != old[place]}
    listed = {
        (each.participant, each.user, each.product, each.tsl_type): (each.old_limit, each.new_limit)
        for each in report.items
    }
    assert listed == changed
    assert report.counts == {"blank_now_allowed": 15, "unlimited": 0, "blocked": 0, "rise": 1, "fall": 1}
    assert [each.change for each in report.items[-3:]] == ["blank_now_allowed", "rise", "fall"]


@one_database
async def test_each_day_has_its_report_and_a_clearer_sees_none_of_a_clients(world):
    await start(world)
    world.clock.advance(days=1)
    await world["nov1"].do("set_tsl", **DESK, product_group="INDEX_FUTURES", limit=700)
    (event,) = await world["nov1"].all_events("tsl_report_ready")
    api, day = TslApi(world["nov1"]), date.fromisoformat(event.detail["day"])
    totals = [(await api.differences(GapQuery(day=each, change="unlimited"))).total for each in (day, None)]
    assert totals == [3, 0]
    assert not (await api.differences(GapQuery(day=date(2026, 12, 18)))).migrating
    with pytest.raises(Refused, match="today or earlier"):
        await api.differences(GapQuery(day=date(9999, 12, 31)))
    clearer = TslApi(world["alp1"])
    assert (await clearer.differences(GapQuery())).total == 0
    assert [each.limit for each in (await clearer.old_limits(ListQuery())).items] == [900]
    assert (await TslApi(world["ber1"]).old_limits(ListQuery())).total == 0


@one_database
async def test_who_sets_which_old_value(world):
    await start(world)
    own, member = OLD[2]._asdict() | {"removed": False}, OLD[0]._asdict() | {"removed": False}
    for user, fields, status in [
        ("nov1", member, 403),
        ("alp1", member, 403),
        ("alp1", own, 403),
        ("nov1", own | {"limit": 10_000}, 422),
        ("nov1", own | {"product": None}, 422),
    ]:
        assert (await world[user].refused("set_old_limit", **fields)).status == status
    api = TslApi(world["nov1"])
    draft = await api.draft((await api.add_draft([OLD[0], OLD[0]._replace(limit=9_999)])).id)
    assert [(each.row, each.code) for each in draft.problems] == [(2, "wrong_actor")]
    await world["nov1"].do("set_old_limit", **own | {"removed": True})
    assert [await passes(world, "TRD001", "FESX", each) for each in (700, 701)] == [True, False]
