"""Verbs that list and try out."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Annotated, Any

import typer
from pydantic import TypeAdapter

from api_client import Client
from api_client.pretrade import PretradeApi
from cli.features.pretrade.options import Account, Product, Side, Trader
from cli.shared.exits import Exit
from cli.shared.options import MemberArgument, MemberOption
from cli.shared.output import Format, FormatOption, print_items, print_json, say
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.pretrade.actions import DRY_RUN_ID, Action
from domain.pretrade.overrides import OverrideView
from domain.pretrade.positions import PositionView
from domain.pretrade.views import MAX_PAGE, LimitView, Page
from domain.prices.models import PriceView

app = typer.Typer()


def _listing(
    name: str, about: str, columns: Sequence[str], row: Callable[[Any], Any] = lambda item: item, **fixed: Any
) -> None:
    @app.command(name, help=about)
    def verb(
        member: MemberOption = None,
        filter: Annotated[str | None, typer.Option(help="Only rows with each of these words.")] = None,
        limit: Annotated[int, typer.Option(min=1, max=MAX_PAGE, help="At most so many rows.")] = MAX_PAGE,
        format: FormatOption = Format.TABLE,
        profile: ProfileOption = None,
        url: UrlOption = None,
    ) -> None:
        def ask(client: Client) -> Awaitable[Page[Any]]:
            method: Callable[..., Awaitable[Page[Any]]] = getattr(PretradeApi(client), name)
            return method(member=member, text=filter, limit=limit, **fixed)

        page = call(profile, url, ask)
        print_items(
            page.items if format == Format.JSON else map(row, page.items), columns, format, total=page.total
        )
        if page.total > len(page.items):
            say(f"These are the first {len(page.items):,} of {page.total:,}.")


def _fullest(limit: LimitView) -> dict[str, Any]:
    if not limit.counters:
        name, most = next(iter(limit.values.items()))
        return dict(limit) | {"counter": name, "count": None, "limit": most}
    worst = limit.worst
    return dict(limit) | {"counter": worst.name, "count": worst.count, "limit": worst.limit}


_listing(
    "limits",
    "List limits with their fullest counter, blocked ones first.",
    [
        "member",
        "product",
        "account",
        "subgroup",
        "trader",
        "limit_type",
        "counter",
        "count",
        "limit",
        "blocked",
        "lifted_by",
    ],
    _fullest,
    order_limits=True,
)
_listing(
    "orders",
    "List working orders and pending entries, the newest first.",
    ["entered_at", "id", "member", "trader", "product", "account", "kind", "side", "put_call", "quantity"],
)
_listing(
    "refusals",
    "List recent refusals, the newest first.",
    ["at", "id", "member", "trader", "product", "reason", "limit", "actual", "message"],
)
_listing(
    "traders",
    "List traders by the lots that they have working, stopped ones first.",
    ["member", "trader", "subgroup", "status", "orders", "lots", "refusals"],
)


@app.command()
def check(
    member: MemberArgument,
    trader: Trader,
    product: Product,
    account: Account,
    side: Side,
    quantity: int,
    tsl_type: Annotated[str | None, typer.Option(help="on_book, calendar_spread or tes.")] = None,
    put_call: Annotated[str | None, typer.Option(help="put or call, for an option.")] = None,
    contract: Annotated[str | None, typer.Option(help="The contract, as the gateway names it.")] = None,
    price: Annotated[str | None, typer.Option(help="Left out, it is a market order.")] = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Would this order pass? Nothing is counted. The exit status is 1 if it would be refused."""
    order = {"action": "add", "id": DRY_RUN_ID, "member": member, "trader": trader, "product": product}
    terms = {
        "account": account,
        "side": side,
        "tsl_type": tsl_type,
        "put_call": put_call,
        "contract": contract,
    }
    action = {**order, **terms, "quantity": quantity, "price": price}
    TypeAdapter(Action).validate_python(action)
    walk = call(profile, url, lambda client: PretradeApi(client).check(action))
    if format == Format.JSON:
        print_json(walk)
    else:
        print_items(walk.steps, ["check", "outcome", "detail"], format)
    say("It would pass." if walk.accepted else f"It would be refused ({walk.reason}).")
    if not walk.accepted:
        raise typer.Exit(Exit.REFUSED)


@app.command()
def positions(
    member: MemberOption = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List positions. Long is positive."""
    found = call(profile, url, lambda client: PretradeApi(client).positions(member))
    print_items(found, list(PositionView.model_fields), format)


@app.command()
def prices(format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """List the reference prices with their age, and why any is stale."""
    found = call(profile, url, lambda client: PretradeApi(client).prices())
    print_items(found, list(PriceView.model_fields), format)


@app.command()
def overrides(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List the overrides that are neither used nor lapsed."""
    found = call(profile, url, lambda client: PretradeApi(client).overrides())
    print_items(found, list(OverrideView.model_fields), format)


@app.command()
def contracts(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List deactivated contracts."""
    found = call(profile, url, lambda client: PretradeApi(client).deactivated_contracts())
    print_items(found, ["product", "contract", "deactivated_at", "trades_from"], format)
