"""What `riskdesk waterfall` and `riskdesk default` share: their options, and how a waterfall is printed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.shared.output import Format, print_items, print_json, say
from cli.shared.parsing import named_values, typed
from console.dialogs.numbers import parse_number
from domain.base import HOUSE
from domain.default.fund import Default, Fund, Rank
from domain.default.layers import step_name
from domain.default.questions import Answers
from domain.default.whatif import Analysis, RankChange
from domain.errors import Invalid
from formats.default import FundFiles, read_fund, read_stress_losses


def rank_changes(texts: Sequence[str] | None) -> list[RankChange]:
    ranks = named_values("--rank", texts, _rank)
    targets = ((name.partition(":"), rank) for name, rank in ranks.items())
    return [RankChange(member=member, group=group or None, rank=rank) for (member, _, group), rank in targets]


def _rank(text: str) -> Rank:
    if text.lower() not in list(Rank):
        raise ValueError(f"the rank must be one of {', '.join(Rank)}")
    return Rank(text.lower())


def _amount(help: str) -> Any:
    return typer.Option(parser=typed(parse_number), metavar="AMOUNT", help=help, show_default=False)


GroupsFile = Annotated[Path, typer.Option("--groups", help="Columns group, margin, loss.")]
ContributionsFile = Annotated[
    Path, typer.Option("--contributions", help="Columns member, group, amount, rank.")
]
Defaulter = Annotated[
    list[str] | None,
    typer.Option("--defaulter", metavar="ID", help="The member that defaulted.", show_default=False),
]
LossesFile = Annotated[
    Path | None, typer.Option("--losses", help="For several defaults: columns defaulter, group, loss, round.")
]
CostliestPair = Annotated[
    bool, typer.Option("--costliest-pair", help="Of the members in --losses, let the costliest two default.")
]
Amount = Annotated[Decimal, _amount("In euros, such as 2.5m.")]
DefaulterFurther = Annotated[Decimal | None, _amount("A basic clearing member's further contribution.")]
NonDefaultLoss = Annotated[Decimal | None, _amount("A loss from no default, which only the SSITG covers.")]
SsitgBefore = Annotated[
    int | None, typer.Option(metavar="STEP", help="In recovery, use the SSITG before this step.")
]
Dedicated = Annotated[Decimal | None, _amount("The house's dedicated amount, normally 143m.")]
Ssitg = Annotated[Decimal | None, _amount("The house's second skin in the game, normally 57m.")]
FurtherDedicated = Annotated[Decimal | None, _amount("The house's further dedicated amount, normally 300m.")]
AssessmentMultiple = Annotated[
    Decimal | None, _amount("The cap on assessments, normally 2 times the contribution.")
]
Ranks = Annotated[
    list[str] | None,
    typer.Option("--rank", metavar="ID[:GROUP]=RANK", help="Try another rank. May be repeated."),
]
Asking = Annotated[str | None, typer.Option("--member", metavar="ID", help="Answer this member's questions.")]


def read_files(groups: Path, contributions: Path, *, with_losses: bool) -> FundFiles:
    files = read_fund(groups, contributions, with_losses=with_losses)
    if not files.has_ranks:
        say(f"{contributions} has no rank column, so every contribution counts as standard.")
    return files


def only_defaulter(named: Sequence[str] | None) -> str | None:
    if named and len(named) > 1:
        raise Invalid(
            "bad_option", "Give --defaulter once. For several defaults, see --losses and `declare`."
        )
    return named[0] if named else None


def read_candidates(losses: Path | None, fund: Fund) -> list[Default]:
    if losses is None:
        raise Invalid("bad_option", "--costliest-pair needs each member's stress losses in --losses.")
    return read_stress_losses(losses, fund)


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def print_analysis(analysis: Analysis, format: Format) -> None:
    if format == Format.JSON:
        print_json(analysis)
    elif format == Format.CSV:
        print_items(_payments(analysis), ["step", "layer", "group", "payer", "amount"], format)
    else:
        _print_tables(analysis)


def _payments(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """One row for each payment and each uncovered rest, so that the amounts add up to the loss."""
    if analysis.non_default_covered:
        yield {"layer": "ssitg", "payer": HOUSE, "amount": analysis.non_default_covered}
    for step in analysis.steps:
        for group, payers in (step.by_group_and_payer or {"": step.by_payer}).items():
            for payer, amount in payers.items():
                yield {
                    "step": step.step,
                    "layer": step.layer,
                    "group": group,
                    "payer": payer,
                    "amount": amount,
                }
    outside_groups = analysis.uncovered - sum(analysis.uncovered_by_group.values())
    for group, amount in [*analysis.uncovered_by_group.items(), ("", outside_groups)]:
        if amount:
            yield {"layer": "uncovered", "group": group, "amount": amount}


def _print_tables(analysis: Analysis) -> None:
    steps: list[dict[str, Any]] = [
        {
            "step": step.step,
            "layer": step_name(step.layer, step.spill_over),
            "available": step.available,
            "used": step.total,
            "loss left": step.open_after,
        }
        for step in analysis.steps
    ]
    payers: list[dict[str, Any]] = [
        {"payer": payer, "pays": amount} for payer, amount in analysis.by_payer.items()
    ]
    payers += [
        {"payer": "(uncovered)", "pays": analysis.uncovered},
        {"payer": "(loss)", "pays": analysis.loss},
    ]
    if refunds := analysis.refunds:
        refunded = refunds.by_member | {"(surplus)": refunds.surplus}
        payers.append({"payer": "(surplus)", "pays": None})
        payers = [each | {"refunded": refunded.get(each["payer"])} for each in payers]
    rounds: list[dict[str, Any]] = [
        {"round": number, "defaulters": each.defaulters, "loss": each.loss, "uncovered": each.uncovered}
        for number, each in enumerate(analysis.rounds, 1)
    ]
    several = len(rounds) > 1 or any(len(each.defaulters) > 1 for each in analysis.rounds)
    tables = [
        rounds if several else [],
        steps,
        payers,
        _answers(analysis.answers) if analysis.answers else [],
    ]
    for index, rows in enumerate(filter(None, tables)):
        print(end="\n" if index else "")
        print_items(rows, list(rows[0]), Format.TABLE)


def _answers(answers: Answers) -> list[dict[str, Any]]:
    lines = {
        "Pays": answers.pays,
        "  from its contribution": answers.from_contribution,
        "  as an assessment": answers.assessed,
        "Is touched above a loss of": answers.touched_above,
        "Is assessed above a loss of": answers.assessed_above,
        "Not bidding costs it": answers.cost_of_not_bidding,
    }
    return [
        {f"member {answers.member}": text, "amount": "never" if value is None else value}
        for text, value in lines.items()
    ]
