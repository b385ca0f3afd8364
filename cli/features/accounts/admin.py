from pathlib import Path
from typing import Annotated

import typer

from cli.shared.options import MemberArgument, MemberOption
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.parsing import named_values
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.admin.commands import (
    ConfirmUser,
    ImportParties,
    IssueFeedToken,
    ResetPassword,
    RevokeTokens,
    SetMaximum,
    SetMember,
    SetUser,
)
from domain.admin.second_factor import RequireSecondFactor, ResetSecondFactor
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.errors import Invalid
from domain.rights import Privilege, Role
from formats import parties

app = typer.Typer(help="Members, users and their rights. Traders are under `tsl`.", no_args_is_help=True)

OwnMemberOption = Annotated[
    str | None, typer.Option(parser=str.upper, metavar="ID", help="By default your own.")
]


@app.command()
def users(profile: ProfileOption = None, url: UrlOption = None, format: FormatOption = Format.TABLE) -> None:
    """List users with their roles and levels. JSON also has their tokens, and who saw their passwords."""
    found = call(profile, url, lambda client: client.users())
    columns = [column.name for column in parties.LOGIN_COLUMNS]
    print_items(found if format == Format.JSON else map(parties.login_row, found), columns, format)


@app.command()
def maxima(
    member: MemberOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List the highest levels that each organisation's users may hold."""
    found = call(profile, url, lambda client: client.maxima())
    print_items(
        [each for each in found if member in (None, each.member)], ["member", "privilege", "level"], format
    )


@app.command()
@sends
def set_member(
    member: MemberArgument,
    name: Annotated[str, typer.Option(show_default=False)],
    clearer: Annotated[
        str | None, typer.Option(parser=str.upper, metavar="CM", help="For a new NCM.")
    ] = None,
    currency: Annotated[
        str | None, typer.Option(parser=str.upper, metavar="EUR", help="For a new CM.")
    ] = None,
) -> SetMember:
    """Admit or rename a member."""
    return SetMember(member=member, name=name, clearer=clearer, currency=currency)


@app.command()
@sends
def change_clearer(
    member: MemberArgument, clearer: Annotated[str, typer.Argument(parser=str.upper, metavar="CM")]
) -> ChangeClearer:
    """Move an NCM to another CM, at once. What came from the old CM falls away."""
    return ChangeClearer(member=member, clearer=clearer)


@app.command()
@sends
def change_currency(
    member: MemberArgument, currency: Annotated[str, typer.Argument(parser=str.upper, metavar="CURRENCY")]
) -> ChangeCurrency:
    """Change a CM's clearing currency from the next business day. Its and its NCMs' limits go."""
    return ChangeCurrency(member=member, currency=currency)


@app.command()
@sends
def set_user(
    user: str,
    role: Annotated[list[Role], typer.Option(help="May be repeated. Name all that the user is to hold.")],
    member: OwnMemberOption = None,
    name: str | None = None,
    level: Annotated[list[str] | None, typer.Option(metavar="PRIVILEGE=N", help="May be repeated.")] = None,
    enabled: Annotated[
        bool | None,
        typer.Option("--enabled/--disabled", help="Disabling ends the user's logins.", show_default=False),
    ] = None,
) -> SetUser:
    """Create or change a user. A new one gets a one-time password."""
    levels = named_values("--level", level, str)
    return SetUser.model_validate(
        {"user": user, "member": member, "name": name, "roles": role, "levels": levels, "enabled": enabled}
    )


@app.command()
@sends
def reset_password(user: str) -> ResetPassword:
    """Give a user a one-time password, which lapses at the end of the business day."""
    return ResetPassword(user=user)


@app.command()
@sends
def confirm_user(user: str) -> ConfirmUser:
    """Confirm that the right person holds a new or reset login. You must not have seen its password."""
    return ConfirmUser(user=user)


@app.command()
@sends
def require_second_factor(
    member: OwnMemberOption = None,
    off: Annotated[bool, typer.Option("--off", help="Lift the requirement.")] = False,
) -> RequireSecondFactor:
    """Make an organisation's users enrol an authenticator app at their next login."""
    return RequireSecondFactor(member=member, required=not off)


@app.command()
@sends
def reset_second_factor(user: str) -> ResetSecondFactor:
    """Forget a user's authenticator app, and end the user's logins. This always needs a second user."""
    return ResetSecondFactor(user=user)


@app.command()
@sends
def set_maximum(member: MemberArgument, privilege: Privilege, level: int) -> SetMaximum:
    """Set the highest level that an organisation's users may hold. Users above it are lowered."""
    return SetMaximum(member=member, for_privilege=privilege, level=level)


@app.command()
@sends
def issue_token(user: str, days: int = 365) -> IssueFeedToken:
    """Issue a token to a feed."""
    return IssueFeedToken(user=user, days=days)


@app.command()
@sends
def revoke_tokens(
    user: str, token_id: Annotated[str | None, typer.Option(help="Only this one.")] = None
) -> RevokeTokens:
    """End a user's logins, or revoke a feed's tokens."""
    return RevokeTokens(user=user, token_id=token_id)


@app.command("import")
@sends
def import_files(
    members: Path | None = None, logins: Path | None = None, maxima: Path | None = None
) -> ImportParties:
    """Import members, logins and maxima from CSV or xlsx, all or nothing."""
    if not (members or logins or maxima):
        raise Invalid("usage", "Give at least one of --members, --logins and --maxima.")
    return parties.read_parties(members, logins, maxima)
