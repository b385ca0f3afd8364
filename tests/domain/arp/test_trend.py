from datetime import timedelta
from decimal import Decimal

import pytest

from domain.arp.figures import RiskType
from domain.arp.trend import KEPT, Trend, with_sample
from tests.support.world import START


def trend_of(values, gap=2.0):
    packed = b""
    for index, value in enumerate(values):
        packed = with_sample(
            packed, START + timedelta(seconds=index * gap), dict.fromkeys(RiskType, Decimal(value))
        )
    return Trend(packed)


@pytest.mark.parametrize(
    ("values", "seconds"),
    [
        (range(0, 200, 10), 20),
        ([*range(0, 200, 10), 190, 190, 190], None),
        (range(200, 0, -10), None),
        ([0, 90, 10, 80, 0, 90, 10, 20, 30, 80], None),
        ([0, 10], None),
    ],
    ids=["rising", "levelled off", "falling", "noise", "too few"],
)
def test_the_time_to_a_limit_is_given_for_a_present_rise_only(values, seconds):
    assert trend_of(values).seconds_to(RiskType.TMR, headroom=Decimal(100)) == seconds


def test_a_fast_feed_keeps_a_bounded_past_and_its_newest_value():
    series = trend_of(range(1_000), gap=0.1).series[RiskType.TMR]
    assert (len(series), series[0], series[-1]) == (KEPT, 420, 999)
