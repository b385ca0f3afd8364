from api_client.tsl import TslApi
from domain.tsl.queries import LimitQuery, ListQuery

GROUP = {"participant": "NOVLO", "user_group": "DESK2"}
LIMIT = GROUP | {"set_by": "participant", "product_group": "INDEX_FUTURES", "tsl_type": "on_book"}


async def groups(client):
    page = await TslApi(client).user_groups(ListQuery())
    return {each.user_group: (each.traders, each.definitions) for each in page.items}


async def test_a_group_gets_its_limit_before_its_first_trader(world):
    nov = world["nov1"]
    assert (await nov.refused("set_tsl", **LIMIT, limit=5)).code == "unknown_user_group"
    await nov.do("set_user_group", **GROUP, users=[])
    await nov.do("set_tsl", **LIMIT, limit=5)
    world.backend.memory.clear()
    assert (await groups(nov), await groups(world["alp1"])) == ({"DESK1": (2, 0), "DESK2": (0, 1)}, {})
    await nov.do("set_trader", **GROUP, user="TRD003")
    query = LimitQuery(user="TRD003", product="FESX", tsl_type="on_book")
    assert (await TslApi(nov).effective(query)).items[0].limit == 5


async def test_a_group_outlasts_its_traders_and_limits_until_it_is_deleted(world):
    nov = world["nov1"]
    await nov.do("set_trader", **GROUP, user="TRD003")
    assert (await nov.refused("delete_user_group", **GROUP)).code == "user_group_in_use"
    await nov.do("set_trader", participant="NOVLO", user="TRD003")
    await nov.do("set_tsl", **LIMIT, limit=5)
    assert "still has limits" in str(await nov.refused("delete_user_group", **GROUP))
    await nov.do("set_tsl", **LIMIT, limit=None)
    assert (await groups(nov))["DESK2"] == (0, 0)
    await nov.do("delete_user_group", **GROUP)
    assert (await nov.refused("delete_user_group", **GROUP)).code == "unknown_user_group"
