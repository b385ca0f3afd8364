from datetime import timedelta

import pytest

from domain.errors import Conflict, Invalid
from domain.fx.mip import Mip
from domain.fx.mip_views import market_view, next_deadline
from tests.domain.fx.efforts import at, day, order, prices, quote, trade, tried

MARKET = prices()
REQUESTED = Mip(
    id="MIP-1", contract="AUD/USD", member="NOVLO", account="P1", position=200, quantity=150, seed=7,
    efforts=tried(), requested_at=at(0, 10),
)  # fmt: skip
ACCEPTED = REQUESTED.review(True, "", MARKET, at(0, 15))
ANNOUNCED = ACCEPTED.announce(at(1, 9))
CONFIRMED = ANNOUNCED.report(tried(range(1, 6)), at(5, 18)).confirm(150, 200, at(5, 19))
SCHEDULED = CONFIRMED.decide(True, "", MARKET, at(5, 20))


def test_each_stage_names_who_is_next_and_by_when():
    stages = (REQUESTED, ACCEPTED, ANNOUNCED, CONFIRMED, SCHEDULED)
    assert [(each.who, each.due) for each in map(next_deadline, stages)] == [
        ("house", at(0, 18)),
        ("house", at(2, 0)),
        ("requester", at(5, 19)),
        ("house", at(5, 21)),
        ("house", at(6, 8, 30)),
    ]
    assert next_deadline(SCHEDULED.execute(at(6, 8))) is None


def test_an_ineligible_request_cannot_pass_and_its_refusal_gives_the_reasons():
    idle = REQUESTED.model_copy(update={"efforts": tried([-2, -1])})
    with pytest.raises(Conflict) as refusal:
        idle.review(True, "", MARKET, at(0, 15))
    assert refusal.value.facts["conditions"] == ["orders", "quote_requests"]
    assert "three consecutive business days" in idle.review(False, "", MARKET, at(0, 15)).reasons
    with pytest.raises(Invalid, match="give your reasons"):
        REQUESTED.review(False, "", MARKET, at(0, 15))


@pytest.mark.parametrize(
    "move",
    [
        lambda: ANNOUNCED.confirm(1, 200, at(2, 9)).decide(True, "", MARKET, at(4, 20)),
        lambda: SCHEDULED.execute(at(5, 23)),
    ],
)
def test_no_stage_comes_before_its_day(move):
    with pytest.raises(Conflict) as refusal:
        move()
    assert refusal.value.code == "too_early"


def test_the_announcement_may_come_on_the_day_of_the_review_and_name_a_later_execution():
    assert ACCEPTED.announce(at(0, 16)).execution_day == day(5)
    assert ACCEPTED.announce(at(0, 16), day(7)).execution_day == day(7)
    with pytest.raises(Invalid, match="cannot come before"):
        ACCEPTED.announce(at(0, 16), day(4))


@pytest.mark.parametrize(
    ("last_day", "hour", "unmet"),
    [
        ([], 0, ["orders", "quote_requests"]),
        ([order(5, 9, 19), quote(5)], 16, ["orders"]),
        ([order(5, 9, 19)], 17, ["quote_requests"]),
    ],
)
def test_the_second_review_waits_for_the_last_days_eight_hours_and_quote_request(last_day, hour, unmet):
    case = ANNOUNCED.report([*tried(range(1, 5)), *last_day], at(5, 10)).confirm(150, 200, at(4, 19))
    with pytest.raises(Conflict) as refusal:
        case.decide(True, "", MARKET, at(5, hour))
    assert refusal.value.facts["conditions"] == unmet
    assert case.report(tried([5]), at(5, 17)).decide(True, "", MARKET, at(5, 17)).stage == "scheduled"


def test_a_late_announcement_moves_the_execution():
    assert ACCEPTED.announce(at(3, 9)).execution_day == day(8)


def test_without_a_confirmation_by_seven_it_lapses_for_good():
    assert ANNOUNCED.at(at(5, 19)).stage == "announced"
    lapsed = ANNOUNCED.at(at(5, 19) + timedelta(seconds=1))
    assert (lapsed.stage, lapsed.owes_rejection) == ("lapsed", True)
    for move in (lambda: lapsed.confirm(1, 200, at(5, 20)), lambda: lapsed.postpone(day(9), at(5, 20))):
        with pytest.raises(Conflict, match="is lapsed"):
            move()


def test_postponing_moves_the_confirmation_too_and_only_ever_later():
    assert ANNOUNCED.postpone(day(8), at(2, 9)).at(at(7, 18)).stage == "announced"
    with pytest.raises(Invalid):
        ANNOUNCED.postpone(day(6), at(2, 9))


def test_what_was_closed_since_cannot_be_confirmed_whether_reported_or_seen_in_the_position():
    reported = ANNOUNCED.report([trade(2, 30)], at(3, 9))
    assert [reported.confirmable(position, at(3, 9)) for position in (250, 170, 160, -5)] == [
        120,
        120,
        110,
        0,
    ]
    with pytest.raises(Invalid, match="At most 120"):
        reported.confirm(121, 200, at(3, 9))


def test_efforts_reported_twice_count_once_and_none_lies_in_the_future():
    assert ANNOUNCED.report([*tried(), order(1)], at(2, 9)).efforts == [*tried(), order(1)]
    with pytest.raises(Invalid, match="future"):
        ANNOUNCED.report([order(3)], at(2, 9))


def test_the_second_review_needs_the_efforts_kept_up():
    with pytest.raises(Conflict, match="cannot pass"):
        ANNOUNCED.confirm(150, 200, at(5, 18)).decide(True, "", MARKET, at(5, 20))


def test_it_can_be_withdrawn_until_it_is_confirmed():
    assert [each.withdraw("no need", at(1, 10)).owes_rejection for each in (ACCEPTED, ANNOUNCED)] == [
        False,
        True,
    ]
    with pytest.raises(Conflict):
        CONFIRMED.withdraw("no need", at(5, 19))


def test_the_market_learns_only_what_is_announced():
    def known(case):
        return market_view(case).model_dump(exclude_defaults=True, exclude={"id"})

    withdrawn = ANNOUNCED.withdraw("our secret", at(2, 9))
    first = {"contract": "AUD/USD", "stage": "announced", "execution_day": day(6)}
    assert market_view(ACCEPTED) is market_view(ACCEPTED.abort("DMP", at(1, 9))) is None
    assert known(ANNOUNCED) == known(CONFIRMED) == known(withdrawn) == first
    assert known(SCHEDULED) == first | {"stage": "scheduled", "side": "long", "confirmed_quantity": 150}
    for ended in (
        withdrawn.rejection_announced(at(2, 9)),
        CONFIRMED.decide(False, "idle", MARKET, at(5, 20)),
    ):
        assert known(ended) == {"contract": "AUD/USD", "stage": "rejected"}
