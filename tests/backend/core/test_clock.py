from datetime import timedelta

import pytest

from backend.core.clock import SETTLE_SECONDS, SteadyClock
from tests.support.orders import add, post, reasons, set_interval, working
from tests.support.world import START

MONTH = timedelta(days=30).total_seconds()


class Machine:
    """A system clock that can be stepped, and a monotonic one that cannot."""

    def __init__(self):
        self.elapsed, self.error = 0, 0
        self.clock = SteadyClock(lambda: START.timestamp() + self.elapsed + self.error, lambda: self.elapsed)

    def run(self, seconds, *, error):
        self.error = error
        self.clock()
        self.elapsed += seconds
        return (self.clock() - START).total_seconds()


@pytest.mark.parametrize("step", [MONTH, -3_600])
def test_a_step_is_believed_only_once_it_has_lasted(step):
    machine = Machine()
    assert machine.run(SETTLE_SECONDS - 1, error=step) == SETTLE_SECONDS - 1
    assert machine.run(1, error=step) == SETTLE_SECONDS + step
    assert machine.clock.unreported == [("stepped", step), ("accepted", step)]


def test_a_second_step_starts_the_wait_again():
    machine = Machine()
    machine.run(SETTLE_SECONDS - 1, error=MONTH)
    assert machine.run(SETTLE_SECONDS - 1, error=2 * MONTH) == 2 * SETTLE_SECONDS - 2


def test_drift_is_followed_in_silence():
    machine = Machine()
    assert [machine.run(60, error=error) for error in (1, 2, 3)] == [61, 122, 183]
    assert machine.clock.unreported == []


async def test_three_seconds_a_month_ahead_end_no_day_and_raise_an_alert(make_world):
    machine = Machine()
    world = make_world(clock=machine.clock)
    await post(world, add(5, "day order"))
    machine.run(3, error=MONTH)
    await world.with_four_eyes("ber1", "stop_member", member="KITPA", reason="Works throughout")
    machine.run(1, error=0)
    world.run_periodic_jobs()

    events = await world["ops1"].all_events("day_ended", "member_stopped", "clock_stepped", "clock_returned")
    assert [(event.type, event.alert, (event.at - START).total_seconds()) for event in events[1:]] == [
        ("clock_stepped", True, 4),
        ("clock_returned", False, 4),
    ]
    assert (events[0].type, events[0].at) == ("member_stopped", START + timedelta(seconds=3))
    assert "30 days, 0:00:00 ahead" in events[1].text
    assert await working(world) == {"day order": 5}


async def test_a_step_back_does_not_hold_an_interval_window_open(make_world):
    machine = Machine()
    world = make_world(clock=machine.clock)
    await set_interval(world, seconds=1, max_transactions=1)
    assert await reasons(world, add()) == [None]
    machine.run(2, error=-3_600)
    assert await reasons(world, add()) == [None]
