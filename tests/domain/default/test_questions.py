from decimal import Decimal

import pytest
from hypothesis import given, settings

from domain.default import questions
from domain.default.fund import Scenario
from domain.default.series import Series
from domain.errors import Invalid, NotFound
from tests.domain.default.funds import M, cases, default_of, fund

TWO_SURVIVORS = fund("D EQ 20", "D FI 10", "A EQ 60", "A FI 50", "B EQ 40", "B FI 50")


def answer(made, scenario, member):
    return questions.answer(Series(made, scenario), member)


def test_what_a_member_pays_and_from_which_loss():
    answers = answer(TWO_SURVIVORS, default_of("D", EQ=223), "A")
    assert (answers.pays, answers.from_contribution, answers.assessed) == (30 * M, 30 * M, 0)
    assert answers.touched_above == (30 + 143) * M
    assert answers.assessed_above == (30 + 143 + 200 + 57) * M


EVEN = ("D EQ 0", "A EQ 50", "A FI 50", "B EQ 50", "B FI 50")


def test_not_bidding_juniorises_a_member_in_the_relevant_groups_alone():
    answers = answer(fund(*EVEN, dedicated=0, ssitg=0), default_of("D", EQ=80), "A")
    assert (answers.pays_if_bidding, answers.pays_if_not_bidding) == (40 * M, 50 * M)
    assert answers.cost_of_not_bidding == 10 * M


def test_a_group_is_relevant_if_it_has_a_seniorised_contribution_but_not_for_an_agents():
    for rank, cost in (("seniorised", 40), ("agent", 10)):
        made = fund(*EVEN, f"C FI 0 {rank}", dedicated=0, ssitg=0)
        assert answer(made, default_of("D", EQ=80), "A").cost_of_not_bidding == cost * M


def test_a_member_that_did_not_bid_learns_what_bidding_would_have_saved():
    answers = answer(TWO_SURVIVORS.reranked("A", "juniorised"), default_of("D", EQ=223), "A")
    assert (answers.pays, answers.pays_if_bidding, answers.cost_of_not_bidding) == (50 * M, 30 * M, 20 * M)


def test_thresholds_keep_the_scenarios_proportions_or_else_follow_the_margin():
    only_in_fi = fund("D EQ 0", "A FI 10", "B EQ 100", margins={"EQ": 3, "FI": 1}, dedicated=0, ssitg=0)
    assert answer(only_in_fi, default_of("D", EQ=1), "A").touched_above == 100 * M
    assert answer(only_in_fi, default_of("D"), "A").touched_above < 1


def test_a_member_is_never_assessed_for_a_group_that_it_is_not_in():
    answers = answer(fund("D EQ 20", "A FI 10"), default_of("D", EQ=1), "A")
    assert answers.assessed_above is None
    assert answers.by_group["EQ"].assessed_above is None
    assert answers.by_group["FI"].assessed_above == (20 + 143 + 10 + 57) * M


def test_the_largest_amounts_and_a_lopsided_loss_still_get_an_answer():
    huge = fund("D EQ 0", "A FI 900000000000", "B FI 900000000000")
    answers = answer(huge, Scenario(defaulter="D", losses={"EQ": 9 * 10**17, "FI": Decimal("0.01")}), "A")
    assert answers.assessed_above is None
    assert answers.by_group["FI"].assessed_above == 18 * 10**17 + 200 * M


def test_only_a_survivor_with_a_contribution_can_ask():
    with pytest.raises(NotFound):
        answer(TWO_SURVIVORS, Scenario(), "X")
    with pytest.raises(Invalid):
        answer(TWO_SURVIVORS, default_of("D"), "D")


@settings(max_examples=40, derandomize=True, deadline=None)
@given(cases())
def test_a_member_pays_nothing_at_a_threshold_and_something_above_it(case):
    made, scenario = case
    # Enough for even the smallest holder's share to reach a cent.
    beyond = (
        sum(each.amount for each in made.contributions) * 3 + made.parameters.further_dedicated + Decimal(1)
    )

    def asked(loss):
        return answer(made, scenario.model_copy(update={"losses": {"EQ": loss}}), "A")

    shaped = asked(Decimal(1))
    for threshold, paid in (("touched_above", "from_contribution"), ("assessed_above", "assessed")):
        loss = getattr(shaped.by_group["EQ"], threshold)
        assert getattr(shaped, threshold) == loss
        assert getattr(asked(beyond * 9 if loss is None else loss), paid) == 0
        if loss is not None:
            assert getattr(asked(loss + beyond + made.parameters.ssitg), paid) > 0
