from datetime import date, datetime

import pytest

from domain.fx import deadlines

at = datetime.fromisoformat


@pytest.mark.parametrize(
    ("requested", "due"),
    [
        ("2026-06-10T13:59:59+02:00", "2026-06-10T18:00+02:00"),
        ("2026-06-10T14:00+02:00", "2026-06-11T12:00+02:00"),
        ("2026-06-09T23:30Z", "2026-06-10T18:00+02:00"),  # already Wednesday in Frankfurt
        ("2026-06-13T09:00+02:00", "2026-06-15T12:00+02:00"),  # a Saturday morning
        ("2026-04-02T15:00+02:00", "2026-04-07T12:00+02:00"),  # Easter
        ("2026-04-03T09:00+02:00", "2026-04-07T12:00+02:00"),  # on Good Friday
        ("2026-12-23T14:00+01:00", "2026-12-28T12:00+01:00"),  # Christmas
        ("2026-12-30T16:00+01:00", "2027-01-04T12:00+01:00"),  # New Year
        ("2026-03-27T13:00Z", "2026-03-30T10:00Z"),  # the clocks go forward
        ("2026-10-23T12:00Z", "2026-10-26T11:00Z"),  # the clocks go back
    ],
)
def test_first_review(requested, due):
    assert deadlines.first_review_due(at(requested)) == at(due)


@pytest.mark.parametrize(
    ("reviewed", "announced", "confirm_by", "decide_by", "tell_by"),
    [
        ("2026-03-27T15:00Z", "2026-03-30", "2026-04-07T17:00Z", "2026-04-07T19:00Z", "2026-04-08T06:30Z"),
        ("2026-03-26T15:00Z", "2026-03-27", "2026-04-02T17:00Z", "2026-04-02T19:00Z", "2026-04-07T06:30Z"),
        ("2026-12-18T15:00Z", "2026-12-21", "2026-12-29T18:00Z", "2026-12-29T20:00Z", "2026-12-30T07:30Z"),
        ("2026-12-21T15:00Z", "2026-12-22", "2026-12-30T18:00Z", "2026-12-30T20:00Z", "2027-01-04T07:30Z"),
        ("2026-03-20T15:00Z", "2026-03-23", "2026-03-27T18:00Z", "2026-03-27T20:00Z", "2026-03-30T06:30Z"),
        ("2026-10-16T15:00Z", "2026-10-19", "2026-10-23T17:00Z", "2026-10-23T19:00Z", "2026-10-26T07:30Z"),
    ],
    ids=["over Easter", "eve before Easter", "over Christmas", "New Year", "clocks forward", "clocks back"],
)
def test_from_review_to_execution(reviewed, announced, confirm_by, decide_by, tell_by):
    day = deadlines.announcement_day(at(reviewed))
    execution = deadlines.earliest_execution(day)
    assert day == date.fromisoformat(announced)
    assert deadlines.confirmation_due(execution) == at(confirm_by)
    assert deadlines.second_announcement_due(execution) == at(decide_by)
    assert deadlines.execution_due(execution) == at(tell_by)


def test_efforts_resume_after_two_hours_or_at_the_days_end():
    assert deadlines.efforts_resume(at("2026-06-10T10:00+02:00")) == at("2026-06-10T12:00+02:00")
    assert deadlines.efforts_resume(at("2026-06-10T22:45+02:00")) == at("2026-06-11T00:00+02:00")
    assert deadlines.efforts_end(date(2026, 4, 7)) == at("2026-04-03T00:00+02:00")
