import re
from decimal import Decimal
from typing import Annotated, Any

import typer

from api_client import Client
from cli.features.arp import limit_files
from cli.features.arp.interventions import MembersArgument
from cli.shared.options import (
    AsOfOption,
    MemberArgument,
    MemberOption,
    ReasonOption,
    UntilOption,
    deadline,
    moment,
)
from cli.shared.output import Format, FormatOption, print_items, warn
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.arp.commands import DeleteArpLimit, LiftSlowdown, RaiseArpLimit, ReleaseArpLimit, SetArpLimit
from domain.arp.figures import RiskType
from domain.arp.several import ReleaseArpLimits
from domain.errors import Conflict

app = typer.Typer()
app.add_typer(limit_files.app)

COLUMNS = [
    *("maintainer", "member", "risk_type", "level", "amount", "currency", "delay_ms", "delete_orders"),
    *("value", "utilisation", "headroom", "breached"),
]

RiskTypeArgument = Annotated[RiskType, typer.Argument(case_sensitive=False, show_default=False)]
LevelArgument = Annotated[int, typer.Argument(min=1, max=3, show_default=False)]
MaintainerOption = Annotated[
    str | None,
    typer.Option(
        metavar="ID", parser=str.upper, help="By default your organisation; for the house, the member's CM."
    ),
]


@app.callback(invoke_without_command=True)
def limits(
    context: typer.Context,
    member: MemberOption = None,
    breached: Annotated[bool, typer.Option("--breached", help="Only those that are breached.")] = False,
    as_of: AsOfOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List ARP limits, or maintain them."""
    if context.invoked_subcommand is None:
        then = moment(as_of)
        found = call(profile, url, lambda client: client.arp_limits(member, as_of=then))
        print_items([limit for limit in found if limit.breached or not breached], COLUMNS, format)
    elif profile or url or member or as_of or format != Format.TABLE:
        # Ignoring them could send the command to another server than the one meant.
        raise typer.BadParameter(f"options go after `{context.invoked_subcommand}`")
    elif breached:
        warn(f"--breached has no effect on `{context.invoked_subcommand}`.")


@app.command("set")
@sends
async def set_limit(
    client: Client,
    member: MemberArgument,
    risk_type: RiskTypeArgument,
    level: LevelArgument,
    amount: Annotated[
        int, typer.Argument(help="In the clearing currency, a multiple of 1,000.", show_default=False)
    ],
    delay_ms: Annotated[int | None, typer.Option(help="For level 2: 0, or 250 to 5,000.")] = None,
    delete_orders: Annotated[
        bool, typer.Option("--delete-orders", help="On a breach of level 1 or 2.")
    ] = False,
    until: UntilOption = None,
    maintainer: MaintainerOption = None,
) -> SetArpLimit:
    """Create or replace a limit."""
    limit = await _limit(client, maintainer, member, risk_type, level)
    return SetArpLimit(
        **limit,
        amount=Decimal(amount),
        delay_ms=delay_ms,
        delete_orders=delete_orders or None,
        until=deadline(until),
    )


@app.command("raise")
@sends
async def raise_limit(
    client: Client,
    member: MemberArgument,
    risk_type: RiskTypeArgument,
    level: LevelArgument,
    amount: Annotated[
        str, typer.Argument(help="The new amount, or a share such as +20%.", show_default=False)
    ],
    reason: ReasonOption,
    until: UntilOption = None,
    maintainer: MaintainerOption = None,
) -> RaiseArpLimit:
    """Raise a limit and its lower levels, and release their breaches."""
    if not (typed := re.fullmatch(r"(\d+)|\+?(\d+(?:\.\d+)?) ?%", amount)):
        raise typer.BadParameter("write a whole amount such as 60000000, or a share such as +20%")
    limit = await _limit(client, maintainer, member, risk_type, level)
    raised = {"amount": typed[1], "percent": typed[2], "until": deadline(until), "reason": reason}
    return RaiseArpLimit.model_validate(limit | raised)


@app.command()
@sends
async def delete(
    client: Client,
    member: MemberArgument,
    risk_type: RiskTypeArgument,
    level: LevelArgument,
    maintainer: MaintainerOption = None,
) -> DeleteArpLimit:
    """Delete a limit that is not breached."""
    return DeleteArpLimit(**await _limit(client, maintainer, member, risk_type, level))


@app.command()
@sends
async def release(
    client: Client,
    member: MemberArgument,
    risk_type: RiskTypeArgument,
    level: LevelArgument,
    reason: ReasonOption,
    maintainer: MaintainerOption = None,
) -> ReleaseArpLimit:
    """Release a breach, and with it those of the lower levels."""
    return ReleaseArpLimit(**await _limit(client, maintainer, member, risk_type, level), reason=reason)


@app.command()
@sends
async def release_all(client: Client, members: MembersArgument, reason: ReasonOption) -> ReleaseArpLimits:
    """Release every breach of these members that you may release, in one request."""
    items: list[ReleaseArpLimit | LiftSlowdown] = []
    for member in dict.fromkeys(members):
        limits = [limit for limit in await client.arp_limits(member) if limit.may_release]
        if not limits:
            raise Conflict("not_breached", f"{member} has no breach that you may release.")
        items += [ReleaseArpLimit(**limit.target, reason=reason) for limit in limits]
    return ReleaseArpLimits(items=items)


async def _limit(
    client: Client, maintainer: str | None, member: str, risk_type: RiskType, level: int
) -> dict[str, Any]:
    if maintainer is None:
        me = await client.me()
        maintainer = ((await client.member(member)).clearer or member) if me.is_house else me.organisation
    return {"maintainer": maintainer, "member": member, "risk_type": risk_type, "level": level}
