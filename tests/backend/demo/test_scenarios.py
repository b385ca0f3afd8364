import pytest

from backend.offline import offline_backend
from tests.support.world import FixedClock, User


async def test_blank_is_the_cast_alone(world):
    members = await world["ops1"].members()
    assert [(each.id, each.clearer) for each in members] == [
        ("ALPFR", None), ("BERZH", None), ("KITPA", "BERZH"), ("NOVLO", "ALPFR"), ("ORBAM", "ALPFR"),
    ]  # fmt: skip
    assert not any(each.limits or each.values for each in members)


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_within_a_minute_the_shift_shows_a_warning_a_slowdown_and_a_halt(make_world):
    world, seen = make_world("shift"), []
    for _ in range(10):
        seen.append((await world["alp1"].member("NOVLO")).condition)
        await world.run_market(5)
    assert list(dict.fromkeys(seen)) == ["WARN", "BREACH", "SLOW", "HALT"]
    assert (await world["alp1"].member("ORBAM")).condition == "SLOW"


async def test_the_seed_decides_the_market():
    async def played(seed):
        async with offline_backend(seed=seed, clock=FixedClock(), live=False) as offline:
            await offline.market.step(2)
            client = User(transport=offline.transport)
            await client.login("ops1", "demo")
            return await client.members()

    assert await played(7) == await played(7) != await played(8)
