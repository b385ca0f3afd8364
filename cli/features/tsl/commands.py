"""Verbs that change one thing."""

from typing import Annotated

import typer

from cli.shared.sending import sends
from domain.commands import Command
from domain.errors import Invalid
from domain.tsl.commands import (
    DeleteUserGroup,
    EnableTrader,
    SetCapacity,
    SetProduct,
    SetTrader,
    SetTsl,
    SetUserGroup,
)
from domain.tsl.edits import Party, ProductKind, TslType

app = typer.Typer()

Name = Annotated[str | None, typer.Option(show_default=False)]


@app.command("set")
@sends
def set_limit(
    set_by: Annotated[Party, typer.Argument(help="Whose definition it is.")],
    tsl_type: Annotated[TslType, typer.Argument(metavar="TYPE", help="on_book, tes or calendar_spread.")],
    limit: Annotated[str, typer.Argument(help="A whole number; 0 forbids trading, and `none` removes it.")],
    participant: Name = None,
    product_group: Name = None,
    user_group: Name = None,
    user: Name = None,
    product: Name = None,
) -> Command:
    """Set or remove one definition. With --user and --product it is an exception."""
    if limit.lower() != "none" and not (limit.isascii() and limit.isdigit() and len(limit) <= 18):
        raise Invalid("invalid_limit", "LIMIT must be a whole number of up to 18 digits, or `none`.")
    return SetTsl(
        set_by=set_by,
        participant=participant,
        product_group=product_group,
        user_group=user_group,
        user=user,
        product=product,
        tsl_type=tsl_type,
        limit=int(limit) if limit.isdigit() else None,
    )


@app.command()
@sends
def set_trader(
    participant: str,
    user: str,
    user_group: Name = None,
    subgroup: Name = None,
    enabled: Annotated[bool, typer.Option("--enabled/--disabled")] = True,
) -> Command:
    """Add or replace a trader. A group that is left out means none."""
    return SetTrader(
        participant=participant, user=user, user_group=user_group, subgroup=subgroup, enabled=enabled
    )


@app.command()
@sends
def enable_trader(
    participant: str,
    user: str,
    off: Annotated[bool, typer.Option("--off", help="Disable the trader instead.")] = False,
) -> Command:
    """Enable a trader for trading, or disable one."""
    return EnableTrader(participant=participant, user=user, enabled=not off)


@app.command()
@sends
def set_user_group(
    participant: str,
    user_group: str,
    users: Annotated[list[str] | None, typer.Argument(help="All its members. None empties it.")] = None,
) -> Command:
    """Say who is in a user group. A new name makes a new group, which may be empty."""
    return SetUserGroup(participant=participant, user_group=user_group, users=users or [])


@app.command()
@sends
def delete_user_group(participant: str, user_group: str) -> Command:
    """Delete a user group that has no trader and no limit."""
    return DeleteUserGroup(participant=participant, user_group=user_group)


@app.command()
@sends
def set_product(
    product: str,
    product_group: str,
    kind: Annotated[ProductKind | None, typer.Option(help="A new product is a future without it.")] = None,
    multiplier: Annotated[str | None, typer.Option(help="Money for one point and one lot.")] = None,
    currency: Annotated[str | None, typer.Option(help="The product's currency, such as EUR.")] = None,
) -> Command:
    """Add a product or change it. What is left out stays as it is."""
    return SetProduct(**locals())


@app.command()
@sends
def set_capacity(
    participant: str,
    product: str,
    assigned: Annotated[bool, typer.Option("--assigned/--not-assigned", show_default=False)],
) -> Command:
    """Assign a client capacity for a product, or take it away."""
    return SetCapacity(participant=participant, product=product, assigned=assigned)
