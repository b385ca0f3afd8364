"""The dialog in which a buyer enters a trade, and the fields that the others share with it."""

from collections.abc import Mapping
from typing import Any, get_args

from api_client.flex import FlexApi
from api_client.tsl import TslApi
from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import parse_number, whole_field
from console.panes.default.fields import day_field
from console.shell.shell import Shell
from domain.errors import Invalid
from domain.flex.commands import EnterFlexTrade
from domain.flex.products import Settlement, Style
from domain.flex.series import Series
from domain.tsl.queries import ListQuery
from widgets.fields import Choice, Field


def price_field(name: str, label: str, **options: Any) -> Field:
    return Field(name, label, parse=lambda text: parse_number(text, places=4), **options)


def account_field() -> Field:
    return Field("account", "Account", hint="It starts with A (agent), P (principal) or M (market maker).")


async def trader_field(shell: Shell, member: str | None) -> Field:
    traders = await TslApi(shell.client).traders(ListQuery(participant=member))
    return Field("trader", "Trader", suggest=sorted({each.user for each in traders.items if each.enabled}))


async def entry_dialog(shell: Shell) -> CommandDialog:
    products = {each.terms.product: each.terms for each in await FlexApi(shell.client).products()}
    if not products:
        raise Invalid("no_products", "The house has not set the terms of any flexible contract yet.")
    me = shell.state.me
    buyer = None if me.is_house else me.organisation

    def is_option(values: Mapping[str, Any]) -> bool:
        return values["product"] in products and products[values["product"]].kind == "option"

    def build(values: Values) -> EnterFlexTrade:
        series = Series(**{name: values[name] for name in Series.model_fields})
        rest = {name: value for name, value in values.items() if name not in Series.model_fields}
        return EnterFlexTrade.model_validate({"member": buyer, "series": series} | rest)

    fields = [
        *([] if buyer else [Field("member", "Buyer", suggest=sorted(shell.state.members), strict=True)]),
        await trader_field(shell, buyer),
        account_field(),
        Field("seller", "Seller", parse=str.upper, hint="Its member ID. It then confirms the trade."),
        Field("product", "Product", suggest=list(products), strict=True),
        whole_field("quantity", "Quantity"),
        day_field("last_day", "Last day", None, hint="The last trading day, such as 2027-03-10."),
        Choice("settlement", "Settlement", options=get_args(Settlement)),
        Choice("style", "Style", options=get_args(Style), when=is_option),
        Choice("put_call", "Right", options=["call", "put"], when=is_option),
        price_field("strike", "Strike", when=is_option),
        price_field("price", "Price", required=False, hint="The agreed price, for the record."),
    ]
    return CommandDialog(shell, EnterFlexTrade, "Buy a flexible contract", fields, build=build, verb="Buy")
