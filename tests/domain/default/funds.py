"""Funds for tests: written by hand in millions, or made up by Hypothesis."""

from decimal import Decimal

from hypothesis import strategies as st

from domain.default.fund import EARLY_SSITG_STEPS, Contribution, Fund, Group, Parameters, Rank, Scenario

M = Decimal(1_000_000)


def fund(*rows, margins=None, **house):
    """Rows are written as `member group millions [rank]`."""
    groups = [Group(group=name, margin=margin) for name, margin in (margins or {"EQ": 1, "FI": 1}).items()]
    contributions = [
        Contribution(
            member=member, group=group, amount=Decimal(amount) * M, rank=rank[0] if rank else "standard"
        )
        for member, group, amount, *rank in map(str.split, rows)
    ]
    parameters = Parameters(**{name: Decimal(str(value)) * M for name, value in house.items()})
    return Fund(groups=groups, contributions=contributions, parameters=parameters)


def default_of(defaulter, **losses):
    return Scenario(
        defaulter=defaulter, losses={group: Decimal(str(loss)) * M for group, loss in losses.items()}
    )


@st.composite
def cases(draw):
    """A fund and a scenario. Small scales make ties and rounding common."""
    scale = draw(st.sampled_from([7, 1_000, 10**10]))

    def amount(most=1):
        return Decimal(draw(st.integers(0, scale * most))) / 100

    names = ["EQ", "FI", "FX"][: draw(st.integers(1, 3))]
    keys = st.tuples(st.sampled_from("ABCDE"), st.sampled_from(names), st.sampled_from(list(Rank)))
    rows = draw(st.sets(keys, max_size=14)) | {(member, "EQ", Rank.STANDARD) for member in "AD"}
    made = Fund(
        groups=[Group(group=name, margin=amount()) for name in names],
        contributions=[Contribution(member=m, group=g, rank=r, amount=amount()) for m, g, r in sorted(rows)],
        parameters=Parameters(
            dedicated=amount(),
            ssitg=amount(),
            further_dedicated=amount(),
            assessment_multiple=draw(st.sampled_from([2, 2, 0, Decimal("1.5")])),
        ),
    )
    scenario = Scenario(
        defaulter="D",
        losses={name: amount(draw(st.sampled_from([0, 2, 6, 20]))) for name in names},
        defaulter_further=amount(draw(st.integers(0, 1))),
        non_default_loss=amount(draw(st.integers(0, 1))),
        ssitg_before=draw(st.none() | st.sampled_from(EARLY_SSITG_STEPS)),
    )
    return made, scenario
