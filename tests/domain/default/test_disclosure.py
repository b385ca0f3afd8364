from hypothesis import given, settings

from domain.default import disclosure
from domain.default.fund import OTHERS, Scenario
from domain.default.series import Series
from domain.default.waterfall import run_waterfall
from tests.domain.default.funds import M, cases, default_of, fund


def disclose(made, scenario, member):
    shown, exact = disclosure.disclose(Series(made, scenario), member)
    return shown.fund, shown.scenario, exact


def others(shown):
    return {(e.group, e.rank): e.amount / M for e in shown.contributions if e.member == OTHERS}


def test_moving_money_between_rivals_changes_nothing_that_a_member_sees():
    one = fund("A EQ 5", "B EQ 10", "C EQ 30", "D EQ 7")
    other = fund("A EQ 5", "B EQ 39", "C EQ 1", "D EQ 9")
    assert disclose(one, default_of("D", EQ=207), "A") == disclose(other, default_of("D", EQ=209), "A")


def test_a_rank_that_one_rival_holds_counts_as_standard():
    shown, _, exact = disclose(fund("A EQ 5", "B EQ 10", "C EQ 30", "E EQ 7 juniorised"), Scenario(), "A")
    assert (others(shown), exact) == ({("EQ", "standard"): 47}, False)


def test_a_lone_standard_rival_is_hidden_among_the_other_ranks():
    shown, _, _ = disclose(fund("B EQ 10", "C EQ 30 juniorised", "E EQ 7 juniorised"), Scenario(), "A")
    assert others(shown) == {("EQ", "standard"): 47}


def test_a_groups_only_rival_is_left_out_even_beside_empty_rows():
    shown, _, exact = disclose(fund("A EQ 5", "B EQ 10", "B EQ 1 seniorised", "C EQ 0"), Scenario(), "A")
    assert (others(shown), exact) == ({}, False)


def test_a_defaulter_sees_its_own_default():
    scenario = default_of("D", EQ=50)
    assert disclose(fund("D EQ 5", "B EQ 10", "C EQ 1"), scenario, "D")[1] == scenario


def test_with_enough_rivals_a_member_works_out_its_true_share():
    rows = (
        "A EQ 50",
        "A FI 9",
        "D EQ 20",
        "D FI 4",
        "B EQ 30",
        "C EQ 20",
        "B FI 5 juniorised",
        "C FI 6 juniorised",
    )
    real, scenario = fund(*rows), default_of("D", EQ=250, FI=3)
    shown, net, exact = disclose(real, scenario, "A")
    assert exact
    assert net == default_of(None, EQ=229, FI=0)
    assert run_waterfall(shown, net).by_payer["A"] == run_waterfall(real, scenario).by_payer["A"] > 0


@settings(max_examples=70, derandomize=True, deadline=None)
@given(cases())
def test_no_total_is_one_rivals_alone(case):
    real, scenario = case
    shown, net, _ = disclose(real, scenario, "A")
    assert set(shown.members()) <= {"A", OTHERS}
    assert (net.defaulter, net.defaulter_further) == (None, 0)
    for total in (each for each in shown.contributions if each.member == OTHERS):
        rivals = [
            each for each in real.contributions if each.group == total.group and each.member not in "AD"
        ]
        ranks_shown = {rank for group, rank in others(shown) if group == total.group}
        counted_as = [each.rank if each.rank in ranks_shown else "standard" for each in rivals]
        parts = [
            each for each, rank in zip(rivals, counted_as, strict=True) if rank == total.rank and each.amount
        ]
        assert sum(each.amount for each in parts) == total.amount
        assert len({each.member for each in parts}) >= 2


def test_no_round_names_a_rival_and_the_estimate_is_near_the_bill():
    made = fund("A EQ 50", "B EQ 30", "C EQ 20", "D EQ 20", "E EQ 100", dedicated=0)
    real = Series.of(made, [default_of("D", EQ=120), default_of("E", EQ=70)])
    shown, exact = disclosure.disclose(real, "A")
    assert (shown.defaulters, shown.fund.members(), exact) == ([], ["A", OTHERS], False)
    assert shown.total.by_payer["A"] == real.total.by_payer["A"] == 35 * M
