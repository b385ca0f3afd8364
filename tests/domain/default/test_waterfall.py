from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from domain.default.fund import Parameters, Rank, Scenario
from domain.default.shares import apportion
from domain.default.waterfall import run_waterfall
from domain.errors import Invalid
from tests.domain.default.funds import M, cases, default_of, fund

quick = settings(max_examples=70, derandomize=True, deadline=None)
PUBLISHED = fund("D EQ 20", "D FI 10", "S EQ 100", "S FI 100")


def used(result):
    return {step.step: step.total / M for step in result.steps if step.total}


def test_the_published_example():
    result = run_waterfall(PUBLISHED, default_of("D", EQ=400))
    assert used(result) == {1: 20, 2: 10, 5: 71.5, 6: 71.5, 9: 100, 10: 28.5, 11: 98.5}
    assert result.by_payer == {"D": 30 * M, "S": Decimal("198.5") * M, "HOUSE": Decimal("171.5") * M}
    assert result.uncovered == 0


def test_a_huge_loss_takes_all_sixteen_steps_and_assessments_do_not_spill_over():
    rows = [
        f"{each} {group} 10 {rank}"
        for each, rank in zip("JST", list(Rank)[:3], strict=True)
        for group in ("EQ", "FI")
    ]
    scenario = default_of("D", EQ=1000).model_copy(update={"defaulter_further": 8 * M})
    result = run_waterfall(fund("D EQ 30", "D FI 10", *rows), scenario)
    assert list(used(result).values()) == [
        30,
        10,
        6,
        2,
        71.5,
        71.5,
        10,
        10,
        10,
        28.5,
        10,
        28.5,
        10,
        10,
        20,
        190,
    ]
    assert result.steps[15].by_payer == {"HOUSE": 150 * M, "S": 20 * M, "T": 20 * M}
    assert result.uncovered == 482 * M
    assert result.uncovered_by_group == {"EQ": 482 * M, "FI": 0}


def test_a_spill_over_goes_to_losses_pro_rata_and_is_charged_by_what_holders_have_left():
    rows = ("D EQ 0", "A EQ 10", "A FX 30", "B FX 10")
    small = fund(*rows, margins={"EQ": 1, "FI": 1, "FX": 1}, dedicated=0, ssitg=0)
    step = run_waterfall(small, default_of("D", EQ=25, FI=5)).steps[10]
    assert step.by_group == {"EQ": 15 * M, "FI": 5 * M, "FX": 0}
    assert step.by_payer == {"A": 15 * M, "B": 5 * M}


def test_the_houses_amounts_are_all_split_by_margin():
    result = run_waterfall(fund("D EQ 0", margins={"EQ": 3, "FI": 1}), default_of("D", EQ=900, FI=900))
    for step, whole in ((5, 143), (10, 57), (16, 300)):
        assert result.steps[step - 1].by_group == {"EQ": whole * M * 3 / 4, "FI": whole * M / 4}


def test_without_any_margin_the_houses_amounts_are_split_equally():
    result = run_waterfall(fund("D EQ 0", margins={"EQ": 0, "FI": 0}), default_of("D", EQ=100))
    assert used(result) == {5: 71.5, 6: 28.5}


def test_a_further_contribution_follows_the_margin_if_the_contribution_is_zero():
    scenario = default_of("D", EQ=8).model_copy(update={"defaulter_further": 8 * M})
    assert used(run_waterfall(fund("D EQ 0", margins={"EQ": 1, "FI": 3}), scenario)) == {3: 2, 4: 6}


def test_all_of_the_defaulters_ranks_go_first_and_it_is_never_assessed():
    result = run_waterfall(fund("D EQ 5 seniorised", "D EQ 7 juniorised"), default_of("D", EQ=9000))
    assert used(result)[1] == 12
    assert result.by_payer["D"] == 12 * M


def test_in_recovery_both_ssitg_steps_move_together():
    result = run_waterfall(PUBLISHED, default_of("D", EQ=400).model_copy(update={"ssitg_before": 7}))
    assert [step.step for step in result.steps] == [1, 2, 3, 4, 5, 6, 10, 12, 7, 8, 9, 11, 13, 14, 15, 16]
    assert result.by_payer["S"] == 170 * M


@pytest.mark.parametrize("step", [0, 10, 12, 13, 17])
def test_the_ssitg_moves_only_earlier(step):
    with pytest.raises(ValidationError, match="from 1 to 9, or 11"):
        Scenario(ssitg_before=step)


def test_a_loss_from_no_default_falls_on_the_ssitg_alone():
    result = run_waterfall(PUBLISHED, Scenario(non_default_loss=60 * M))
    assert (result.by_payer, result.uncovered) == ({"D": 0, "S": 0, "HOUSE": 57 * M}, 3 * M)


def test_a_loss_from_no_default_comes_first_and_leaves_less_ssitg():
    result = run_waterfall(PUBLISHED, default_of("D", EQ=400).model_copy(update={"non_default_loss": 37 * M}))
    assert used(result)[10] == used(result)[12] == 10


def test_the_assessment_multiple_is_a_parameter_and_its_cap_rounds_down():
    parameters = Parameters(dedicated=0, ssitg=0, further_dedicated=0, assessment_multiple=Decimal("1.5"))
    tiny = fund("D EQ 0", "S EQ 0.00000003").model_copy(update={"parameters": parameters})
    assert run_waterfall(tiny, default_of("D", EQ=1)).steps[15].total == Decimal("0.04")


def test_odd_cents_go_to_the_largest_remainders_and_then_by_name():
    assert apportion(10, {"C": 1, "B": 1, "A": 1}) == {"A": 4, "B": 3, "C": 3}
    assert apportion(2, {"A": 1, "B": 3, "C": 3}) == {"A": 0, "B": 1, "C": 1}


@pytest.mark.parametrize(
    ("scenario", "code"),
    [
        (default_of("X", EQ=1), "unknown_defaulter"),
        (default_of("D", XX=1), "unknown_group"),
        (Scenario(defaulter_further=1), "no_defaulter"),
    ],
)
def test_what_is_unknown_is_refused(scenario, code):
    with pytest.raises(Invalid) as refusal:
        run_waterfall(PUBLISHED, scenario)
    assert refusal.value.code == code


@quick
@given(cases())
def test_payments_and_the_uncovered_rest_equal_the_loss(case):
    made, scenario = case
    result = run_waterfall(made, scenario)
    assert sum(result.by_payer.values()) + result.uncovered == sum(
        scenario.losses.values(), scenario.non_default_loss
    )
    for step in result.steps:
        assert step.total == sum(step.by_group.values()) == sum(step.by_payer.values())
        assert min([*step.by_group.values(), *step.by_payer.values()]) >= 0
    for group, loss in scenario.losses.items():
        assert sum(step.by_group[group] for step in result.steps) + result.uncovered_by_group[group] == loss


@quick
@given(cases())
def test_nobody_pays_more_than_they_hold(case):
    made, scenario = case
    house = made.parameters
    holds = Counter({("defaulter_further", "D"): scenario.defaulter_further})
    holds["dedicated", "HOUSE"], holds["ssitg", "HOUSE"] = house.dedicated, house.ssitg
    holds["other_assessments", "HOUSE"] = house.further_dedicated
    for each in made.contributions:
        holds[
            "defaulter" if each.member == "D" else each.rank.replace("agent", "juniorised"), each.member
        ] += each.amount
        if each.member != "D" and each.rank != "agent":
            layer = "juniorised_assessments" if each.rank == "juniorised" else "other_assessments"
            holds[layer, each.member] += each.amount * house.assessment_multiple
    result = run_waterfall(made, scenario)
    holds["ssitg", "HOUSE"] -= result.non_default_covered
    for step in result.steps:
        for payer, amount in step.by_payer.items():
            holds[step.layer, payer] -= amount
    assert min(holds.values()) >= 0


@quick
@given(cases(), st.randoms())
def test_the_order_of_rows_changes_nothing(case, random):
    made, scenario = case

    def shuffled(rows):
        return random.sample(list(rows), len(rows))

    other = made.model_copy(
        update={"groups": shuffled(made.groups), "contributions": shuffled(made.contributions)}
    )
    reordered = scenario.model_copy(update={"losses": dict(shuffled(scenario.losses.items()))})
    assert (
        run_waterfall(other, reordered).model_dump_json() == run_waterfall(made, scenario).model_dump_json()
    )


def exact_payments(made, scenario):
    """The rules once more, row by row in fractions and with no rounding."""
    house, losses = made.parameters, {group: Fraction(loss) for group, loss in scenario.losses.items()}
    survivors = [each for each in made.contributions if each.member != "D"]
    own = [[each.group, "D", Fraction(each.amount)] for each in made.contributions if each.member == "D"]

    def spread(holder, amount, weights):
        total = sum(weight for _, weight in weights)
        return [[group, holder, Fraction(amount) * weight / total] for group, weight in weights]

    def rows(ranks, times=1):
        return [[e.group, e.member, Fraction(e.amount * times)] for e in survivors if e.rank in ranks]

    margins = [(each.group, Fraction(each.margin)) for each in made.groups]
    margins = margins if any(margin for _, margin in margins) else [(group, 1) for group, _ in margins]
    like_own = [(group, amount) for group, _, amount in own if amount] or margins
    other = min(house.ssitg, scenario.non_default_loss)
    pots = {
        (1, 2): own,
        (3, 4): spread("D", scenario.defaulter_further, like_own),
        (5, 6): spread("HOUSE", house.dedicated, margins),
        (7, 8): rows(["juniorised", "agent"]),
        (9, 11): rows(["standard"]),
        (10, 12): spread("HOUSE", house.ssitg - other, margins),
        (13, 14): rows(["seniorised"]),
        (15,): rows(["juniorised"], house.assessment_multiple),
        (16,): rows(["standard", "seniorised"], house.assessment_multiple)
        + spread("HOUSE", house.further_dedicated, margins),
    }
    early = scenario.ssitg_before
    paid = Counter({"HOUSE": Fraction(other)})
    for step in sorted(range(1, 17), key=lambda n: early - 1 + n / 20 if early and n in (10, 12) else n):
        numbers, pot = next(item for item in pots.items() if step in item[0])
        for groups in [[group] for group in losses] if step == numbers[0] else [list(losses)]:
            holders = [row for row in pot if row[0] in groups]
            held, owed = sum(row[2] for row in holders), sum(losses[group] for group in groups)
            if taken := min(held, owed):
                for row in holders:
                    paid[row[1]] += row[2] * taken / held
                    row[2] -= row[2] * taken / held
                for group in groups:
                    losses[group] -= losses[group] * taken / owed
    return paid


@quick
@given(cases())
def test_payments_are_within_cents_of_an_unrounded_calculation(case):
    exact = exact_payments(*case)
    for payer, amount in run_waterfall(*case).by_payer.items():
        assert abs(Fraction(amount) - exact[payer]) <= Fraction(8, 100)
