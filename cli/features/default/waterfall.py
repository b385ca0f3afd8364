from cli.features.default import analysis as shared
from cli.shared.output import Format, FormatOption
from domain.default.fund import Fund, Parameters, Scenario
from domain.default.whatif import WhatIf, analyse
from domain.errors import Invalid


def waterfall(
    groups: shared.GroupsFile,
    contributions: shared.ContributionsFile,
    defaulter: shared.Defaulter = None,
    defaulter_further: shared.DefaulterFurther = None,
    dedicated: shared.Dedicated = None,
    ssitg: shared.Ssitg = None,
    further_dedicated: shared.FurtherDedicated = None,
    assessment_multiple: shared.AssessmentMultiple = None,
    ssitg_before: shared.SsitgBefore = None,
    non_default_loss: shared.NonDefaultLoss = None,
    ranks: shared.Ranks = None,
    member: shared.Asking = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Work out who pays for a default, from files and with no server."""
    files = shared.read_files(groups, contributions, with_losses=True)
    house = shared.given(
        dedicated=dedicated,
        ssitg=ssitg,
        further_dedicated=further_dedicated,
        assessment_multiple=assessment_multiple,
    )
    fund = Fund(groups=files.groups, contributions=files.contributions, parameters=Parameters(**house))
    if defaulter is None and (files.losses or non_default_loss is None):
        raise Invalid("no_defaulter", "Name the member that defaulted with --defaulter.")
    if defaulter is not None and defaulter not in fund.members():
        raise Invalid(
            "unknown_defaulter", f"{contributions}, column member: no row has the defaulter {defaulter}"
        )
    extras = shared.given(defaulter_further=defaulter_further, non_default_loss=non_default_loss)
    scenario = Scenario(defaulter=defaulter, losses=files.losses, ssitg_before=ssitg_before, **extras)
    shared.print_analysis(
        analyse(fund, scenario, WhatIf(ranks=shared.rank_changes(ranks), member=member)), format
    )
