import pytest

from backend.features.accounts.setup import initialise, recover
from domain.errors import Invalid
from tests.support.world import World


async def levels_of(world, user):
    return next(each.levels for each in await world["ops1"].users() if each.id == user)


async def test_a_new_installation_has_two_administrators_who_need_each_other(databases):
    world = World(databases.empty())
    passwords = initialise(world.backend, ["anna", "bert"])
    assert len(set(passwords.values())) == 2
    anna = world.anonymous()
    await anna.login("anna", passwords["anna"])
    await anna.change_password(passwords["anna"], "a password of her own")

    assert await anna.members() == []
    assert (await anna.do("set_user", user="third", roles=["risk_manager"])).status == "pending"
    assert (await anna.do("set_maximum", member="HOUSE", for_privilege="users", level=3)).status == "pending"
    with pytest.raises(Invalid, match="not empty"):
        initialise(world.backend, ["x", "y"])
    world.close()


async def test_a_new_members_maxima_make_stops_and_user_administration_need_two(world):
    await world["ops1"].do("set_member", member="NEWCM", name="New", currency="USD")
    user = {"user": "new1", "member": "NEWCM", "roles": ["risk_manager", "cm_service_administrator"]}

    refusal = await world["ops1"].refused("set_user", **user, levels={"stop_release": 3})
    await world["ops1"].do("set_user", **user)

    assert (refusal.code, refusal.problem["limit"], refusal.problem["actual"]) == ("above_maximum", 2, 3)
    assert {name for name, level in (await levels_of(world, "new1")).items() if level == 2} == {
        "stop_release",
        "users",
    }


async def test_lowering_a_maximum_lowers_the_users_and_raising_it_does_not_raise_them(world):
    for level in (1, 3):
        await world["ops1"].do("set_maximum", member="ALPFR", for_privilege="limits", level=level)
    assert [(await levels_of(world, user))["limits"] for user in ("alp1", "alp2", "ber1")] == [1, 1, 3]


async def test_what_cannot_be_done_to_a_user_or_a_member(world):
    manager = {"user": "new", "roles": ["risk_manager"]}
    cases = [
        ("alp1", "set_user", manager | {"user": "alp1"}, "acting_on_oneself"),
        ("alp1", "set_user", manager | {"user": "ber1"}, "user_id_taken"),
        ("nov1", "set_user", manager, "role_not_open"),
        ("alp1", "set_user", manager | {"roles": ["house_administrator"]}, "role_not_open"),
        ("alp1", "set_user", manager | {"roles": ["risk_manager", "feed"]}, "role_not_open"),
        ("alp1", "set_user", manager | {"levels": {"users": 2}}, "privilege_not_in_roles"),
        ("alp1", "issue_feed_token", {"user": "alp2"}, "not_a_feed"),
        ("ops1", "set_maximum", {"member": "HOUSE", "for_privilege": "users", "level": 1}, "would_lock_out"),
        ("ops1", "set_member", {"member": "HOUSE", "name": "x", "currency": "EUR"}, "reserved_id"),
        ("ops1", "set_member", {"member": "NEWCO", "name": "x"}, "currency_missing"),
        ("ops1", "set_member", {"member": "NEWCO", "name": "x", "clearer": "NOVLO"}, "not_a_cm"),
        ("ops1", "set_member", {"member": "NOVLO", "name": "x", "clearer": "BERZH"}, "other_clearer"),
    ]
    codes = [(await world[user].refused(type, **fields)).code for user, type, fields, _ in cases]
    assert codes == [code for *_, code in cases]


async def test_an_import_reports_every_bad_row_and_applies_none(world):
    members = [
        {"member": "NEWNC", "name": "Client", "clearer": "NEWCM"},
        {"member": "NEWCM", "name": "CM", "currency": "CHF"},
    ]
    good = {"user": "new1", "member": "NEWNC", "roles": ["risk_limit_manager"]}
    bad = [good | {"user": "new2", "member": "NOONE"}, good | {"user": "new3", "roles": ["risk_manager"]}]

    refusal = await world["ops1"].refused("import_parties", members=members, users=[good, *bad])
    assert [problem["index"] for problem in refusal.problem["problems"]] == [1, 2]
    assert len(await world["ops1"].members()) == 5

    assert set((await world["ops1"].do("import_parties", members=members, users=[good])).secrets) == {"new1"}
    assert (await world["ops1"].member("NEWNC")).currency == "CHF"


async def test_recovery_on_the_database_lets_a_disabled_user_in_and_raises_an_alert(world):
    await world["ops1"].do("set_user", user="ops2", roles=["house_administrator"], enabled=False)
    password = recover(world.backend, "ops2")["ops2"]
    assert (await world.anonymous().login("ops2", password)).must_change_password
    assert [event.type for event in (await world["ops1"].events(unacknowledged=True)).items] == [
        "user_recovered"
    ]


async def test_a_change_of_roles_leaves_a_disabled_user_disabled(world):
    await world["alp1"].do("set_user", user="alpview", roles=["risk_manager_view"], enabled=False)
    await world["alp1"].do("import_parties", users=[{"user": "alpview", "roles": ["risk_manager"]}])
    [user] = [each for each in await world["alp1"].users() if each.id == "alpview"]
    assert (user.roles, user.enabled) == (["risk_manager"], False)
