"""The board keeps its members' views, and must still give what `GET /v1/members` builds afresh."""

from tests.support.arp import set_limit


async def test_each_user_gets_its_own_present_view(world):
    changes = [
        lambda: set_limit(world, level=3),
        lambda: world.post_figures("NOVLO", total_margin=2_000_000),
        lambda: set_limit(world, "ops1", member="ALPFR", level=3),
        lambda: world.post_figures("ALPFR", total_margin=2_000_000),
    ]
    for change in changes:
        await change()
        for user in ("ops1", "alp1", "nov1", "ber1"):
            assert (await world[user].board()).members == await world[user].members()


async def test_a_view_is_built_once_for_all_users_of_an_organisation(world, monkeypatch):
    first = await world["alp1"].board()
    monkeypatch.delattr("backend.features.board.member_cache.member_views")
    assert (await world["alp2"].board()).members == first.members != []
