from decimal import Decimal
from typing import Annotated

import typer

from cli.features.default import analysis as shared
from cli.shared.output import Format, FormatOption, say
from cli.shared.parsing import named_values
from console.dialogs.numbers import parse_number
from domain.default.fund import Default, Fund, Parameters, Scenario
from domain.default.refunds import Recovery
from domain.default.series import Series
from domain.default.stress import costliest_pair as find_pair
from domain.default.whatif import WhatIf, analyse
from domain.errors import Invalid
from formats.default import read_losses

Recovered = Annotated[
    list[str] | None,
    typer.Option(metavar="ID=AMOUNT", help="What a defaulter paid later. It refunds the survivors."),
]


def waterfall(
    groups: shared.GroupsFile,
    contributions: shared.ContributionsFile,
    defaulters: shared.Defaulter = None,
    losses: shared.LossesFile = None,
    costliest_pair: shared.CostliestPair = False,
    defaulter_further: shared.DefaulterFurther = None,
    dedicated: shared.Dedicated = None,
    ssitg: shared.Ssitg = None,
    further_dedicated: shared.FurtherDedicated = None,
    assessment_multiple: shared.AssessmentMultiple = None,
    ssitg_before: shared.SsitgBefore = None,
    non_default_loss: shared.NonDefaultLoss = None,
    recovered: Recovered = None,
    ranks: shared.Ranks = None,
    member: shared.Asking = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Work out who pays for a default, from files and with no server."""
    defaulter = shared.only_defaulter(defaulters)
    if losses and defaulter:
        raise Invalid("bad_option", "--losses takes the place of --defaulter. Give one of them.")
    files = shared.read_files(groups, contributions, with_losses=not (losses or costliest_pair))
    house = shared.given(
        dedicated=dedicated,
        ssitg=ssitg,
        further_dedicated=further_dedicated,
        assessment_multiple=assessment_multiple,
    )
    fund = Fund(groups=files.groups, contributions=files.contributions, parameters=Parameters(**house))
    fund = WhatIf(ranks=shared.rank_changes(ranks)).fund_from(fund)
    if costliest_pair:
        rounds = [find_pair(Series(fund, Scenario()), shared.read_candidates(losses, fund))]
    elif losses:
        rounds = read_losses(losses, fund)
    elif defaulter is None and (files.losses or non_default_loss is None):
        raise Invalid("no_defaulter", "Name the member that defaulted with --defaulter, or give --losses.")
    elif defaulter is not None and defaulter not in fund.members():
        message = f"{contributions}, column member: no row has the defaulter {defaulter}"
        raise Invalid("unknown_defaulter", message)
    else:
        rounds = [[Default(defaulter=defaulter, losses=files.losses)]]
    if defaulter_further:
        if sum(map(len, rounds)) > 1:
            raise Invalid(
                "bad_option", "With several defaulters, use the column defaulter_further in --losses."
            )
        rounds = [[Default.model_validate(dict(rounds[0][0], defaulter_further=defaulter_further))]]
    if losses and files.losses:
        say(f"The losses in {groups} are not used: {losses} takes their place.")
    first = Scenario(ssitg_before=ssitg_before, non_default_loss=non_default_loss or Decimal(0))
    scenarios = [Scenario(ssitg_before=ssitg_before).with_defaults(each) for each in rounds[1:]]
    series = Series.of(fund, [first.with_defaults(rounds[0]), *scenarios])
    shared.print_analysis(analyse(series, member, _recoveries(recovered, series)), format)


def _recoveries(texts: list[str] | None, series: Series) -> list[Recovery]:
    amounts = named_values("--recovered", texts, parse_number)
    if unknown := sorted(amounts.keys() - set(series.defaulters)):
        raise Invalid("bad_option", f"--recovered {unknown[0]}: it has not defaulted")
    return [Recovery(defaulter=name, amount=amount) for name, amount in amounts.items()]
