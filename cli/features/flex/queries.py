"""Verbs that try trades out in files, or look at those on a server."""

from pathlib import Path
from typing import Annotated

import typer

from api_client.flex import FlexApi
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.flex.products import FlexProduct
from domain.flex.run import Result, Run

app = typer.Typer()

_PART_COLUMNS = ["id", "member", "side", "quantity", "code", "terms", "expiry", "state", "fee", "cash"]


@app.command()
def run(
    products: Annotated[Path, typer.Option(metavar="FILE", help="The products and their terms.")],
    actions: Annotated[
        Path, typer.Option(metavar="FILE", help="Entries, confirmations and so on, in order.")
    ],
    format: FormatOption = Format.TABLE,
) -> None:
    """Say of each action whether it is accepted, with its code, fee or cash. Needs no server."""
    from formats.flex import read_actions, read_products

    listed = read_products(products)
    print_items(map(Run(listed).take, read_actions(actions, listed)), list(Result.model_fields), format)


@app.command("products")
def list_products(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List the products that have flexible contracts, as a products file."""
    found = call(profile, url, lambda client: FlexApi(client).products())
    items = (dict(each.terms) | {"codes": each.codes} for each in found)
    print_items(items, [*FlexProduct.model_fields, "codes"], format)


@app.command()
def parts(
    member: Annotated[str | None, typer.Option(help="One member.")] = None,
    all: Annotated[bool, typer.Option("--all", help="Also those that ended before today.")] = False,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List the parts of flexible trades that members hold."""
    found = call(profile, url, lambda client: FlexApi(client).parts(member, all=all))
    print_items((dict(each) | {"terms": each.series.terms} for each in found), _PART_COLUMNS, format)
