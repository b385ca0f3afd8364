from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.arp.raising import moved_along, raised_by
from domain.asof import parse_deadline
from domain.errors import Invalid
from tests.support.world import START


def millions(*amounts):
    return [Decimal(str(amount)) * 1_000_000 for amount in amounts]


def test_a_share_is_rounded_up_to_the_next_thousand():
    assert raised_by(Decimal(7_000), Decimal("12.5")) == 8_000


@pytest.mark.parametrize(("value", "expected"), [(10, (48, 54)), (47.5, (51.667, 55.834)), (51, (54, 57))])
def test_lower_levels_keep_their_share_unless_the_value_is_in_the_way(value, expected):
    assert moved_along(millions(40, 45), *millions(50, 60, value)) == millions(*expected)


@given(st.lists(st.integers(1, 10**6), min_size=4, max_size=4, unique=True), st.fractions(-1, 1))
def test_no_moved_level_is_below_the_value_lowered_or_out_of_order(thousands, share):
    *lower, old, new = (Decimal(each * 1_000) for each in sorted(thousands))
    value = Decimal(int(share * int(new - 1)))
    moved = moved_along(lower, old, new, value)
    assert value < moved[0] <= moved[1] <= new
    assert all(after >= before and after % 1_000 == 0 for before, after in zip(lower, moved, strict=True))


@pytest.mark.parametrize(
    ("text", "hours"),
    [("17:00", 3), ("Tomorrow 9:00", 19), ("+2h", 2), ("120m", 2), ("23.12.2026 14:00", 48)],
)
def test_a_deadline_is_in_frankfurt_time(text, hours):
    assert parse_deadline(text, START) == START + timedelta(hours=hours)


@pytest.mark.parametrize("text", ["13:00", "-2h", "yesterday 15:00", "soon", "25:00", "9999-01-01 10:00"])
def test_a_deadline_that_has_passed_or_is_none_is_refused(text):
    with pytest.raises(Invalid):
        parse_deadline(text, START)
