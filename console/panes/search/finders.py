"""Finding traders, products and orders from the command line."""

from api_client.pretrade import PretradeApi
from api_client.tsl import TslApi
from console.dialogs.completion import Option, finds, found
from console.shell.shell import Shell
from domain.tsl.queries import ListQuery

_MOST = 8


@finds
async def products(shell: Shell, text: str) -> list[Option]:
    page = await TslApi(shell.client).products(ListQuery(text=text, limit=_MOST))
    return [found(f"tsl {one.product}", "product", one.product, one.product_group) for one in page.items]


@finds
async def traders(shell: Shell, text: str) -> list[Option]:
    page = await TslApi(shell.client).traders(ListQuery(text=text, limit=_MOST))
    return [
        found(f"traders {one.participant} {one.user}", "trader", one.user, f"of {one.participant}")
        for one in page.items
    ]


@finds
async def orders(shell: Shell, text: str) -> list[Option]:
    """The server matches any column, and an order's product or trader is found above already."""
    page = await PretradeApi(shell.client).orders(text=text, limit=_MOST)
    return [
        found(
            f"orders {one.member} {one.id}",
            "order",
            one.id,
            f"of {one.member}: {one.side} {one.quantity:,} {one.product}",
        )
        for one in page.items
        if text.casefold() in one.id.casefold()
    ]
