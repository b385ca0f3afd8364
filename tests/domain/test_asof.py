from datetime import UTC, datetime

import pytest

from domain.asof import parse_moment
from domain.errors import Invalid

NOW = datetime(2026, 12, 21, 14, 0, tzinfo=UTC)


@pytest.mark.parametrize(
    ("typed", "utc"),
    [
        ("14:03", "2026-12-21 13:03:00"),
        (" 9:05:30 ", "2026-12-21 08:05:30"),
        ("Yesterday 23:59", "2026-12-20 22:59:00"),
        ("1.7.2026 14:03", "2026-07-01 12:03:00"),
        ("2026-12-18T14:03:00Z", "2026-12-18 14:03:00"),
        ("2026-12-18 14:03-05:00", "2026-12-18 19:03:00"),
        ("2026-10-25 02:30 CEST", "2026-10-25 00:30:00"),
        ("2026-10-25 02:30 CET", "2026-10-25 01:30:00"),
        ("-90m", "2026-12-21 12:30:00"),
    ],
)
def test_times_are_frankfurts_unless_they_say_otherwise(typed, utc):
    assert str(parse_moment(typed, NOW)) == f"{utc}+00:00"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("15:01", "has not come yet"),
        ("2026-10-25 02:30", "came twice"),
        ("2026-03-29 02:30", "skipped"),
        ("01/02/2026 10:00", "is not a day"),
        ("0001-01-01 00:00", "before 1970"),
        ("25:00", "is not a time"),
        ("2:03 pm", "is not a time"),
        ("2026-12-18", "is not a time"),
    ],
)
def test_what_is_unclear_or_in_the_future_is_refused(typed, message):
    with pytest.raises(Invalid, match=message):
        parse_moment(typed, NOW)
