from typing import Annotated

import typer

from api_client import Client
from api_client.default import DefaultApi
from cli.features.default import analysis as shared
from cli.features.default import cases
from cli.shared.options import MemberArgument, ReasonOption
from cli.shared.output import Format, FormatOption, print_items, say
from cli.shared.parsing import named_values
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from console.dialogs.numbers import parse_number
from domain.default.commands import (
    ClearDefault,
    DeclareDefault,
    RecordRecovery,
    SetDefaultFund,
    SetFundParameters,
    SetFundRank,
)
from domain.default.fund import Rank, Scenario
from domain.default.refunds import Source
from domain.default.series import Timing
from domain.default.views import ESTIMATE
from domain.default.whatif import Analysis, WhatIf
from domain.errors import Invalid
from domain.money import money

app = typer.Typer(
    help="The default fund on a server, its waterfall, and members' cases.", no_args_is_help=True
)
app.add_typer(cases.app)

Losses = Annotated[
    list[str] | None, typer.Option("--loss", metavar="GROUP=AMOUNT", help="A group's loss. May be repeated.")
]
TimingOption = Annotated[
    Timing, typer.Option(help="After the last declared default, together with it, or instead of it.")
]


@app.command()
def fund(format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """List the contributions that you may see."""
    view = call(profile, url, lambda client: DefaultApi(client).fund())
    beside = {"groups": view.fund.groups, "parameters": view.fund.parameters} | dict(view)
    del beside["fund"]
    print_items(view.fund.contributions, ["member", "group", "amount", "rank"], format, **beside)


@app.command()
def waterfall(
    losses: Losses = None,
    defaulters: shared.Defaulter = None,
    timing: TimingOption = "instead",
    stress: shared.LossesFile = None,
    costliest_pair: shared.CostliestPair = False,
    defaulter_further: shared.DefaulterFurther = None,
    ssitg_before: shared.SsitgBefore = None,
    non_default_loss: shared.NonDefaultLoss = None,
    ranks: shared.Ranks = None,
    member: shared.Asking = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Run the declared default, with any changes given here. A clearing member also gets its answers."""
    if stress and not costliest_pair:
        raise Invalid("bad_option", "On a server, --losses goes with --costliest-pair.")
    amounts, changed_ranks = named_values("--loss", losses, parse_number), shared.rank_changes(ranks)
    changes = shared.given(
        defaulter=shared.only_defaulter(defaulters),
        defaulter_further=defaulter_further,
        ssitg_before=ssitg_before,
        non_default_loss=non_default_loss,
    )

    async def ask(client: Client) -> Analysis:
        api, own = DefaultApi(client), (await client.me()).organisation
        view = await api.fund()
        start = view.scenario if timing == "instead" else Scenario()
        scenario = Scenario.model_validate(dict(start, losses=start.losses | amounts, **changes))
        candidates = shared.read_candidates(stress, view.fund) if costliest_pair else []
        if view.bill:
            say(f"{own}'s bill for the declared default is {money(view.bill.total, 'EUR')}.")
        if view.bill and view.bill.refunded:
            say(f"Of that, {money(view.bill.refunded, 'EUR')} have been refunded.")
        if not view.exact:
            say(ESTIMATE)
        survives = own in view.fund.members() and own not in [*view.series.defaulters, *scenario.defaulters]
        asking = member or (own if survives else None)
        return await api.waterfall(
            WhatIf(
                scenario=scenario, timing=timing, candidates=candidates, ranks=changed_ranks, member=asking
            )
        )

    shared.print_analysis(call(profile, url, ask), format)


@app.command("import")
@sends
def import_fund(groups: shared.GroupsFile, contributions: shared.ContributionsFile) -> SetDefaultFund:
    """Replace the fund's groups and contributions. Losses in the file are not stored: see `declare`."""
    files = shared.read_files(groups, contributions, with_losses=False)
    return SetDefaultFund(groups=files.groups, contributions=files.contributions)


@app.command()
@sends
def rank(
    member: MemberArgument,
    rank: Rank,
    group: Annotated[str | None, typer.Option(help="Only in this group.")] = None,
) -> SetFundRank:
    """Store a member's rank after an auction."""
    return SetFundRank(member=member, rank=rank, group=group)


@app.command()
@sends
def parameters(
    dedicated: shared.Dedicated = None,
    ssitg: shared.Ssitg = None,
    further_dedicated: shared.FurtherDedicated = None,
    assessment_multiple: shared.AssessmentMultiple = None,
) -> SetFundParameters:
    """Store the house's amounts, or the assessment multiple."""
    return SetFundParameters(
        dedicated=dedicated,
        ssitg=ssitg,
        further_dedicated=further_dedicated,
        assessment_multiple=assessment_multiple,
    )


@app.command()
@sends
def declare(
    defaulters: shared.Defaulter = None,
    losses: Losses = None,
    timing: TimingOption = "later",
    defaulter_further: shared.DefaulterFurther = None,
    ssitg_before: shared.SsitgBefore = None,
    recovery_indicator: Annotated[
        str | None, typer.Option(help="The one that allows --ssitg-before.")
    ] = None,
    non_default_loss: shared.NonDefaultLoss = None,
) -> DeclareDefault:
    """Store a default and its losses, and tell each member what it pays."""
    return DeclareDefault(
        defaulter=shared.only_defaulter(defaulters),
        timing=timing,
        recovery_indicator=recovery_indicator,
        losses=named_values("--loss", losses, parse_number),
        ssitg_before=ssitg_before,
        **shared.given(defaulter_further=defaulter_further, non_default_loss=non_default_loss),
    )


@app.command()
@sends
def recover(
    defaulter: MemberArgument,
    amount: shared.Amount,
    source: Annotated[Source, typer.Option(help="A later payment, or a profit on hedges.")] = "payment",
) -> RecordRecovery:
    """Record money that came back after a default, and refund the survivors from it."""
    return RecordRecovery(defaulter=defaulter, amount=amount, source=source)


@app.command()
@sends
def clear(reason: ReasonOption) -> ClearDefault:
    """Take all declared defaults back, with their refunds."""
    return ClearDefault(reason=reason)
