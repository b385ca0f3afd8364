from typing import Annotated

import typer

from api_client.arp import ArpApi
from cli.shared.options import MemberArgument, moment
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.arp.figures import RiskType
from domain.asof import FORMS

COLUMNS = ["at", "currency", *map(str.lower, RiskType)]


def history(
    member: MemberArgument,
    since: Annotated[str | None, typer.Option(help=f"{FORMS}. By default 24 hours ago.")] = None,
    until: Annotated[str | None, typer.Option(help="By default now.")] = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List a member's earlier risk values: a day by the minute, and a month by the hour."""
    period = {"since": moment(since), "until": moment(until)}
    found = call(profile, url, lambda client: ArpApi(client).history(member, **period))
    rows = (
        {"at": point.at, "currency": found.currency}
        | {risk.lower(): point.values.get(risk) for risk in RiskType}
        for point in found.points
    )
    print_items(rows, COLUMNS, format)
