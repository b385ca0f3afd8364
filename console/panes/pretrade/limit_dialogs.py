"""Creating, changing and deleting pre-trade limits."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from math import ceil
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.numbers import amount_field, parse_number, whole_field
from console.panes.pretrade.fields import Catalogue
from console.panes.pretrade.limits import maxima
from console.shell.shell import Shell
from domain.commands import Command
from domain.errors import Invalid
from domain.pretrade import commands
from domain.pretrade.orders import ACCOUNT_CLASSES, COUNTERS
from domain.pretrade.views import LimitView
from widgets.details import Pair
from widgets.dialog import Dialog
from widgets.fields import Choice, Field

Shown = Callable[[Mapping[str, Any]], bool] | None

_SET: dict[str, type[Command]] = {
    "book": commands.SetBookLimit,
    "interval": commands.SetIntervalLimit,
    "order": commands.SetOrderLimit,
}
_DELETE: dict[str, type[Command]] = {
    "book": commands.DeleteBookLimit,
    "interval": commands.DeleteIntervalLimit,
    "order": commands.DeleteOrderLimit,
}
_COUNTED = {
    "volume": "all buys and sells",
    "delta_long": "future buys, call buys and put sells",
    "delta_short": "future sells, call sells and put buys",
    "vega_long": "option buys",
    "vega_short": "option sells",
}


def _book_fields(now: Mapping[str, Any], when: Shown = None, vega: Shown = None) -> list[Field]:
    return [
        whole_field(
            name,
            name.replace("_", " ").capitalize(),
            now.get(name),
            "lots",
            required=False,
            hint=f"Counts {_COUNTED[name]}. Blank is no limit.",
            when=vega if name.startswith("vega") else when,
        )
        for name in COUNTERS
    ]


def _interval_fields(now: Mapping[str, Any], when: Shown = None) -> list[Field]:
    def field(name: str, label: str, unit: str, hint: str, required: bool = True) -> Field:
        return whole_field(name, label, now.get(name), unit, hint=hint, required=required, when=when)

    return [
        field("seconds", "Window", "s", "From 1 to 86,400 seconds. It opens with its first action."),
        field("max_transactions", "Transactions", "", "Adds, modifies and quotes. Blank is no limit.", False),
        field("max_lots", "Lots", "lots", "Blank is no limit.", False),
        field("violation_threshold", "Block at violation", "", "From 1 to 9. Earlier ones only warn."),
    ]


def _order_fields(now: Mapping[str, Any], when: Shown = None) -> list[Field]:
    def options(hint: str) -> dict[str, Any]:
        return {"required": False, "when": when, "hint": f"{hint} Blank is no limit."}

    def percent(text: str) -> Decimal:
        return parse_number(text.removesuffix("%"), places=6)

    value = Decimal(now["max_value"]) if "max_value" in now else None
    return [
        Field(
            "collar_percent",
            "Collar in %",
            now.get("collar_percent", ""),
            parse=percent,
            **options("A buy above the reference price, or a sell below."),
        ),
        amount_field("max_value", "Order value", value, **options("In the product's currency.")),
        whole_field(
            "max_long", "Long", now.get("max_long"), "lots", **options("Position plus working buys.")
        ),
        whole_field(
            "max_short", "Short", now.get("max_short"), "lots", **options("Position plus working sells.")
        ),
    ]


_FIELDS: dict[str, Callable[[Mapping[str, Any]], list[Field]]] = {
    "book": _book_fields,
    "interval": _interval_fields,
    "order": _order_fields,
}


def new_limit(shell: Shell, catalogue: Catalogue, member: str) -> Dialog:
    me = shell.state.me

    def is_a(limit_type: str) -> Callable[[Mapping[str, Any]], bool]:
        return lambda values: values["limit_type"] == limit_type

    def has_vega(values: Mapping[str, Any]) -> bool:
        return is_a("book")(values) and catalogue.kinds.get(values["product"]) == "option"

    def is_own(values: Mapping[str, Any]) -> bool:
        return me.is_house or values["member"] == me.organisation

    def build(values: Values) -> Command:
        given = {name: value for name, value in values.items() if value is not None}
        if "account" not in given and given["limit_type"] != "order":
            raise Invalid("account_required", "Only an order limit can cover all accounts.", field="account")
        return _SET[given.pop("limit_type")](**given, expected_version=0)

    fields = [
        catalogue.member(member or ("" if me.is_house or len(catalogue.members) > 1 else me.organisation)),
        catalogue.subgroup(required=False, when=is_own),
        catalogue.trader(required=False, when=lambda values: is_own(values) and not values["subgroup"]),
        catalogue.product(),
        Choice("account", "Account", "A", options={**ACCOUNT_CLASSES, None: "all"}),
        Choice(
            "limit_type",
            "Type",
            options=list(_SET),
            hint="Book caps what works; interval, the pace; order, price and position.",
        ),
        *_book_fields({}, is_a("book"), has_vega),
        *_interval_fields({"seconds": 60, "violation_threshold": 3}, is_a("interval")),
        *_order_fields({}, is_a("order")),
    ]
    return CommandDialog(shell, commands.SetBookLimit, "New pre-trade limit", fields, build=build)


def _target(limit: LimitView) -> dict[str, Any]:
    return limit.scope._asdict() | {"expected_version": limit.version}


def _name(limit: LimitView) -> str:
    return f"the {limit.limit_type} limit of {limit.scope.party}, {limit.product} {limit.account}".strip()


def edit_limit(shell: Shell, limit: LimitView) -> Dialog:
    fields = _FIELDS[limit.limit_type](limit.values)
    intro = [f"Lifted by: {limit.lifted_by}"] if limit.lifted_by else []
    return CommandDialog(
        shell, _SET[limit.limit_type], f"Change {_name(limit)}", fields, fixed=_target(limit), intro=intro
    )


def raise_limit(shell: Shell, limit: LimitView) -> Dialog:
    """Asks only for the maxima that block, and offers twice what is working, which lifts the block."""
    offers = {one.name: ceil(max(one.count, one.limit) / 50) * 100 for one in limit.counters if one.blocking}
    if limit.limit_type != "book" or not offers:
        return edit_limit(shell, limit)
    fields = [field for field in _book_fields(offers) if field.name in offers]
    intro = [
        Pair(one.name.replace("_", " ").capitalize(), f"{one.count:,} working, limit {one.limit:,}")
        for one in limit.counters
        if one.blocking
    ]
    kept = {name: value for name, value in limit.values.items() if name not in offers}
    return CommandDialog(
        shell,
        commands.SetBookLimit,
        f"Raise {_name(limit)}",
        fields,
        fixed=_target(limit) | kept,
        intro=[*intro, Pair("Lifted by", limit.lifted_by or "")],
        verb="Raise",
        dangerous=True,
    )


def restart_interval(shell: Shell, limit: LimitView) -> Dialog:
    """Set an interval limit to its present values again, which lifts its block."""
    return CommandDialog(
        shell,
        commands.SetIntervalLimit,
        f"Unblock {_name(limit)}",
        fixed={**_target(limit), **limit.values},
        intro=["The limit stays as it is. Its counts and violations start again from 0."],
        verb="Unblock",
        dangerous=True,
    )


def delete_limit(shell: Shell, limit: LimitView) -> Dialog:
    kind, title = _DELETE[limit.limit_type], f"Delete {_name(limit)}"
    return CommandDialog(
        shell, kind, title, fixed=_target(limit), intro=maxima(limit), verb="Delete", dangerous=True
    )
