from collections import Counter
from decimal import Decimal
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.default.fund import Default, Scenario
from domain.default.layers import ASSESSMENT_LAYERS, CONTRIBUTION_LAYERS, DEFAULTER_LAYERS, Layer
from domain.default.questions import answer
from domain.default.refunds import Recovery, refund
from domain.default.series import Series, paid_from
from domain.default.shares import to_cents
from domain.default.stress import costliest_pair
from domain.errors import Invalid
from tests.domain.default.funds import M, cases, default_of, fund

NO_HOUSE = {"dedicated": 0, "ssitg": 0, "further_dedicated": 0}
quick = settings(max_examples=80, derandomize=True, deadline=None)


def together(*scenarios):
    return Scenario().with_defaults([each.defaults[0] for each in scenarios])


def millions(amounts):
    return {name: amount / M for name, amount in amounts.items() if amount}


def steps(series):
    return millions({step.step: step.total for step in series.total.steps})


def test_an_agents_contribution_goes_with_the_juniorised_and_is_never_assessed():
    made = fund("D EQ 0", "G EQ 10 agent", "G FI 4 agent", "J EQ 10 juniorised", **NO_HOUSE)
    series = Series(made, default_of("D", EQ=50))
    assert (steps(series), series.total.uncovered) == ({7: 20, 8: 4, 15: 20}, 6 * M)
    assert millions(series.total.by_payer) == {"G": 14, "J": 30}


def test_simultaneous_defaulters_cover_only_their_own_loss_and_share_the_houses_amount():
    made = fund("D EQ 100", "E EQ 10", "S EQ 100", dedicated=20)
    series = Series(made, together(default_of("D", EQ=30), default_of("E", EQ=70)))
    assert millions(series.total.by_payer) == {"D": 30, "E": 10, "HOUSE": 20, "S": 40}


def test_a_later_default_finds_what_is_left_in_its_first_proportions():
    made = fund("D EQ 0", "E EQ 40", "S EQ 60", "S FI 60", dedicated=20, ssitg=0)
    series = Series.of(made, [default_of("D", EQ=70), default_of("E", EQ=80)])
    first, second = series.results
    assert millions(first.by_payer) == {"HOUSE": 20, "E": 20, "S": 30}
    assert millions({step.step: step.total for step in second.steps}) == {1: 20, 9: 45, 11: 15}
    assert millions(series.total.by_payer) == {"HOUSE": 20, "E": 40, "S": 90}
    assert (answer(series, "S").pays, answer(series, "S").touched_above) == (90 * M, 20 * M)


def test_the_room_for_assessments_is_used_once_and_an_earlier_defaulter_pays_no_more():
    made = fund("C EQ 99", "D EQ 0", "E EQ 0", "S EQ 10", **NO_HOUSE)
    series = Series.of(made, [default_of("C", EQ=1), default_of("D", EQ=25), default_of("E", EQ=25)])
    assert (millions(series.total.by_payer), series.total.uncovered) == ({"C": 1, "S": 30}, 20 * M)
    with pytest.raises(Invalid, match="cannot default twice"):
        assert Series.of(made, [default_of("D"), default_of("D")]).total


def test_a_new_rank_holds_for_the_last_round_alone():
    made = fund("D EQ 0", "E EQ 0", "A EQ 50", "B EQ 50", **NO_HOUSE)
    series = Series.of(made, [default_of("D", EQ=20), default_of("E", EQ=20)])
    assert millions(series.with_fund(made.reranked("A", "juniorised")).total.by_payer) == {"A": 30, "B": 10}


def test_refunds_are_pro_rata_with_assessments_and_stop_at_what_was_taken():
    series = Series(
        fund("D EQ 0", "A EQ 30", "B EQ 10", dedicated=20, ssitg=0, further_dedicated=0),
        default_of("D", EQ=100),
    )
    paid = [
        Recovery(defaulter="D", amount=20 * M),
        Recovery(defaulter="D", amount=70 * M, source="hedge_profit"),
    ]
    assert millions(refund(series, paid[:1]).by_member) == {"A": 15, "B": 5}
    refunds = refund(series, paid)
    assert (millions(refunds.by_member), refunds.surplus) == ({"A": 60, "B": 20}, 10 * M)


def test_a_defaulter_refunds_only_what_its_own_loss_took():
    made = fund("D EQ 10", "E EQ 10", "S EQ 100", **NO_HOUSE)
    series = Series(made, together(default_of("D", EQ=15), default_of("E", EQ=70)))
    assert refund(series, [Recovery(defaulter="D", amount=50 * M)]).by_member == {"S": 5 * M}


@st.composite
def series_of_defaults(draw):
    made, first = draw(cases())
    largest = max(7, to_cents(max(first.losses.values())))
    amounts = st.integers(0, largest).map(lambda cents: Decimal(cents) / 100)
    rounds = [first]
    for member in draw(st.lists(st.sampled_from(made.members()).filter("D".__ne__), unique=True)):
        default = Default(defaulter=member, losses={group: draw(amounts) for group in made.margins()})
        if draw(st.booleans()):
            rounds.append(Scenario(non_default_loss=draw(amounts)).with_defaults([default]))
        else:
            rounds[-1] = rounds[-1].with_defaults([*rounds[-1].defaults, default])
    series = Series.of(made, rounds)
    recovery = st.builds(Recovery, defaulter=st.sampled_from(series.defaulters), amount=amounts)
    return series, draw(st.lists(recovery, max_size=5))


@quick
@given(series_of_defaults())
def test_payments_refunds_and_the_uncovered_rest_add_up_over_any_series(case):
    series, recoveries = case
    total, refunds = series.total, refund(series, recoveries)
    loss = sum(
        sum(each.scenario.all_losses.values(), each.scenario.non_default_loss) for each in series.rounds
    )
    recovered = sum(each.amount for each in recoveries)
    borne = sum(total.by_payer.values()) - sum(refunds.by_member.values()) - refunds.surplus
    assert (total.loss, borne + total.uncovered) == (loss, loss - recovered)
    assert sum(step.total for step in total.steps) + total.non_default_covered + total.uncovered == loss
    assert total.steps[-1].open_after == sum(total.uncovered_by_group.values())
    assert refunds.surplus >= 0
    taken, before = (
        paid_from(total, [*CONTRIBUTION_LAYERS, *ASSESSMENT_LAYERS]),
        refund(series, recoveries[:-1]),
    )
    for member, amount in refunds.by_member.items():
        assert before.by_member.get(member, 0) <= amount
        assert (to_cents(amount) <= taken[member], member != "HOUSE") == (True, True)


@quick
@given(series_of_defaults())
def test_over_any_series_nobody_pays_more_than_they_hold_nor_for_others_after_defaulting(case):
    series, _ = case
    house, total = series.fund.parameters, series.total
    holds, room = Counter(), Counter({"HOUSE": to_cents(house.further_dedicated)})
    for each in series.fund.contributions:
        holds[each.member] += to_cents(each.amount)
        room[each.member] += 0 if each.rank == "agent" else to_cents(each.amount * house.assessment_multiple)
    assert paid_from(total, [Layer.DEFAULTER, *CONTRIBUTION_LAYERS]) <= holds
    assert paid_from(total, ASSESSMENT_LAYERS) <= room
    assert paid_from(total, [Layer.DEDICATED])["HOUSE"] <= house.dedicated * 100
    assert paid_from(total, [Layer.SSITG])["HOUSE"] <= (house.ssitg - total.non_default_covered) * 100
    gone = set()
    for each, result in zip(series.rounds, series.results, strict=True):
        assert not any(result.by_payer[member] for member in gone)
        gone.update(each.scenario.defaulters)
        assert all(result.by_payer[own.defaulter] <= own.loss for own in each.scenario.defaults)


@settings(quick, max_examples=30)
@given(series_of_defaults())
def test_no_pair_costs_the_others_more_than_the_costliest(case):
    series, _ = case
    candidates = [each for a_round in series.rounds for each in a_round.scenario.defaults]

    def cost(pair):
        result = Series(series.fund, Scenario().with_defaults(pair)).total
        return to_cents(result.loss) - paid_from(result, DEFAULTER_LAYERS).total()

    if len(candidates) > 1:
        found = costliest_pair(Series(series.fund, Scenario()), candidates)
        assert cost(found) == max(map(cost, combinations(candidates, 2)))
