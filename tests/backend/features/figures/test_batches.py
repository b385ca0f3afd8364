import pytest

from backend.features.figures import batches
from tests.support.arp import set_limit
from tests.support.default import refusal_of


def rising(count):
    return [{"member": "NOVLO", "total_margin": step * 1_000} for step in range(1, count + 1)]


@pytest.fixture
def urgencies(world, monkeypatch):
    """Of each write from now on."""
    world["feed"], world["alp1"]
    seen, lock = [], world.backend.database.write_lock
    acquire = lock.acquire
    monkeypatch.setattr(lock, "acquire", lambda *, urgent: seen.append(urgent) or acquire(urgent=urgent))
    return seen


async def test_only_a_figure_that_halts_goes_ahead_of_other_writes(world, urgencies):
    await set_limit(world, level=1, amount=10_000)
    await set_limit(world, level=3, amount=100_000)
    urgencies.clear()
    for margin in (5, 50, 500, 600):
        await world.post_figures("NOVLO", total_margin=margin * 1_000)
    assert urgencies == [False, False, True, False]


async def test_a_batch_that_a_stop_interrupts_goes_on_in_slices_and_counts_once(
    world, urgencies, monkeypatch
):
    await set_limit(world, level=1, amount=10_000)
    monkeypatch.setattr(world.backend.database.write_lock, "urgent_is_waiting", lambda: True)
    urgencies.clear()
    for _ in range(2):
        answer = await world["feed"].raw(
            "POST", "/v1/figures", {"Idempotency-Key": "once"}, json={"items": rising(250)}
        )
        assert answer.json() == {"accepted": 250, "breaches": 1}
    assert len(urgencies) == 1 + 5 + 1
    assert (await world["alp1"].member("NOVLO")).values["TMR"] == 250_000


async def test_a_sliced_batch_with_an_unknown_member_changes_nothing(world, monkeypatch):
    monkeypatch.setattr(batches, "LONGEST", 10)
    refusal = await refusal_of(world["feed"].post_figures([*rising(250), {"member": "GHOST"}]))
    assert (refusal.code, (await world["alp1"].member("NOVLO")).values) == ("member_not_found", {})
