"""Creating, changing, deleting and importing pre-trade limits."""

import asyncio
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from api_client.errors import Refused
from console.dialogs.command import CommandDialog
from console.dialogs.files import FileDialog, Progress
from console.dialogs.form import Values
from console.dialogs.numbers import whole_field
from console.panes.pretrade.fields import Catalogue, account_field
from console.panes.pretrade.limits import counters
from console.shell.shell import Shell
from domain.commands import Command
from domain.pretrade import commands
from domain.pretrade.orders import COUNTERS
from domain.pretrade.views import LimitView
from widgets.dialog import Dialog
from widgets.fields import Choice, Field

Shown = Callable[[Mapping[str, Any]], bool] | None

_SET: dict[str, type[Command]] = {"book": commands.SetBookLimit, "interval": commands.SetIntervalLimit}
_DELETE: dict[str, type[Command]] = {
    "book": commands.DeleteBookLimit,
    "interval": commands.DeleteIntervalLimit,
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
            hint=f"Working {_COUNTED[name]}. Blank is no limit.",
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


def new_limit(shell: Shell, catalogue: Catalogue, member: str) -> Dialog:
    me = shell.state.me

    def is_book(values: Mapping[str, Any]) -> bool:
        return bool(values["limit_type"] == "book")

    def has_vega(values: Mapping[str, Any]) -> bool:
        return is_book(values) and catalogue.kinds.get(values["product"]) == "option"

    def is_own(values: Mapping[str, Any]) -> bool:
        return me.is_house or values["member"] == me.organisation

    def build(values: Values) -> Command:
        given = {name: value for name, value in values.items() if value is not None}
        return _SET[given.pop("limit_type")](**given, expected_version=0)

    fields = [
        catalogue.member(member or ("" if me.is_house or len(catalogue.members) > 1 else me.organisation)),
        catalogue.subgroup(required=False, when=is_own),
        catalogue.trader(required=False, when=lambda values: is_own(values) and not values["subgroup"]),
        catalogue.product(),
        account_field(),
        Choice(
            "limit_type", "Type", options=list(_SET), hint="Book caps what is working; interval, the pace."
        ),
        *_book_fields({}, is_book, has_vega),
        *_interval_fields({"seconds": 60, "violation_threshold": 3}, lambda values: not is_book(values)),
    ]
    return CommandDialog(shell, commands.SetBookLimit, "New pre-trade limit", fields, build=build)


def _target(limit: LimitView) -> dict[str, Any]:
    return limit.scope._asdict() | {"expected_version": limit.version}


def _name(limit: LimitView) -> str:
    return f"the {limit.limit_type} limit of {limit.scope.party}, {limit.product} {limit.account}"


def edit_limit(shell: Shell, limit: LimitView) -> Dialog:
    fields = _book_fields(limit.values) if limit.limit_type == "book" else _interval_fields(limit.values)
    intro = [f"Lifted by: {limit.lifted_by}"] if limit.lifted_by else []
    return CommandDialog(
        shell, _SET[limit.limit_type], f"Change {_name(limit)}", fields, fixed=_target(limit), intro=intro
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
        shell, kind, title, fixed=_target(limit), intro=[counters(limit)], verb="Delete", dangerous=True
    )


def import_limits(shell: Shell, initial: str) -> Dialog:
    async def draft(path: Path, _: Progress) -> None:
        from formats.pretrade import read_limits

        file = await asyncio.to_thread(read_limits, path)
        try:
            result = (await shell.client.preview(file.command, timeout=60)).result
        except Refused as refused:
            raise file.located(refused.problem) or refused from None
        if not result["new"] + result["changed"]:
            shell.say(f"Nothing to import: every limit in {path.name} is set like that already.")
            return
        kind, title = commands.ImportPretradeLimits, file.command.describe()
        shell.open(
            CommandDialog(shell, kind, title, build=lambda _: file.command, verb="Import", dangerous=True)
        )

    intro = [
        "A table with member, product and account, and the columns of an interval or a book limit. "
        "You see what would change before anything is set."
    ]
    return FileDialog(shell, "Import pre-trade limits", draft, initial=initial, intro=intro)
