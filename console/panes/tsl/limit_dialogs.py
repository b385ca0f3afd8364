"""Dialogs that set and delete definitions."""

from collections.abc import Callable, Mapping
from typing import Any

from console.dialogs.form import Values
from console.dialogs.numbers import parse_number
from console.panes.tsl.edit_dialog import EditDialog
from console.panes.tsl.names import Names, member_field
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import LAYER_TITLES, TYPE_TITLES, layers_grid, limit_text, quota_text
from console.shell.shell import Shell
from domain.errors import Forbidden
from domain.rights import Kind
from domain.tsl.access import PRIVILEGES
from domain.tsl.commands import SetTsl
from domain.tsl.edits import Definition, Layer, Party
from domain.tsl.views import Line
from domain.tsl.wording import definition_words
from widgets.details import Block
from widgets.fields import Choice, Field

_PARTIES: Mapping[Layer, Party] = {
    "exception": "participant",
    "user_group": "participant",
    "clearer": "clearer",
    "exchange": "exchange",
}
_REMOVE = "remove"


def _limit_field(initial: int | None = None) -> Field:
    def parse(text: str) -> int | str:
        return _REMOVE if text.lower() in ("none", _REMOVE) else int(parse_number(text, places=0))

    return Field(
        "limit",
        "Limit",
        "" if initial is None else f"{initial:,}",
        parse=parse,
        echo=lambda value: "removes it" if value == _REMOVE else limit_text(value),
        hint="Per order. 0 forbids trading; none removes it.",
    )


def _limit(values: Values) -> int | None:
    return None if values["limit"] == _REMOVE else int(values["limit"])


def _own_layers(shell: Shell, participant: str | None) -> list[Layer]:
    """The layers to offer, the nearest to the trader first. The backend checks the right again."""
    me, member = shell.state.me, shell.state.members.get(participant or "")
    clearer = member.clearer if member else None
    may: Mapping[Party, bool] = {
        "participant": me.is_house or participant in (None, me.organisation),
        "clearer": me.kind != Kind.NCM and (participant is None or clearer is not None),
        "exchange": me.is_house,
    }
    layers = [
        layer for layer, party in _PARTIES.items() if may[party] and shell.state.holds(PRIVILEGES[party])
    ]
    if not layers:
        raise Forbidden("privilege_missing", f"{me.user} may set none of these limits.")
    return layers


def _definition(layer: Layer, place: Mapping[str, Any], values: Values) -> dict[str, Any]:
    names = {
        "exchange": ["product_group"],
        "clearer": ["participant", "product_group"],
        "user_group": ["participant", "user_group", "product_group"],
        "exception": ["participant", "user", "product"],
    }
    common = {"set_by": _PARTIES[layer], "tsl_type": values["tsl_type"], "limit": _limit(values)}
    return common | {name: place[name] for name in names[layer]}


def _quota_intro(view: TslView[Any], participant: str | None) -> list[Block]:
    quota = view.quotas.get(participant or "")
    return [quota_text(quota)] if quota else []


def set_for_line(view: TslView[Any], line: Line) -> EditDialog:
    labels = {
        "exception": f"Exception for {line.user}",
        "user_group": f"Group {line.user_group}",
        "clearer": "Clearer",
        "exchange": "Exchange",
    }
    layers = [
        each for each in _own_layers(view.shell, line.participant) if each != "user_group" or line.user_group
    ]
    fields = [
        Choice("layer", "Layer", options={layer: labels[layer] for layer in layers}),
        Choice("tsl_type", "Type", options=TYPE_TITLES),
        _limit_field(),
    ]
    title = f"Set a limit for {line.participant} in {line.product} ({line.product_group})"
    intro = [layers_grid(line), *_quota_intro(view, line.participant)]
    return EditDialog(
        view,
        SetTsl,
        title,
        fields,
        lambda values: _definition(values["layer"], vars(line), values),
        intro=intro,
    )


def new_definition(view: TslView[Any], names: Names) -> EditDialog:
    shell, me = view.shell, view.shell.state.me

    def only(*layers: Layer) -> Callable[[Mapping[str, Any]], bool]:
        return lambda values: values["layer"] in layers

    def participant() -> str:
        return str(dialog.form.values.get("participant"))

    start = view.member(view.row) or ("" if me.is_house else me.organisation)
    layers = _own_layers(shell, None)
    fields = [
        Choice(
            "layer",
            "Layer",
            _own_layers(shell, start or None)[0],
            options={each: LAYER_TITLES[each] for each in layers},
        ),
        member_field(shell, start, when=only("clearer", "user_group", "exception")),
        Field("user", "Trader", suggest=lambda _: names.users(participant()), when=only("exception")),
        Field(
            "user_group",
            "User group",
            suggest=lambda _: names.user_groups(participant()),
            when=only("user_group"),
        ),
        Field("product", "Product", suggest=names.products, when=only("exception")),
        Field(
            "product_group",
            "Product group",
            suggest=names.product_groups,
            when=only("exchange", "clearer", "user_group"),
        ),
        Choice("tsl_type", "Type", options=TYPE_TITLES),
        _limit_field(),
    ]
    intro = _quota_intro(view, start)
    dialog = EditDialog(
        view,
        SetTsl,
        "New definition",
        fields,
        lambda values: _definition(values["layer"], values, values),
        intro=intro,
    )
    return dialog


def edit_definition(view: TslView[Any], definition: Definition) -> EditDialog:
    fields = [_limit_field(definition.limit)]
    intro = [f"Change {definition_words(definition)}.", *_quota_intro(view, definition.participant)]
    return EditDialog(
        view,
        SetTsl,
        "Change a limit",
        fields,
        lambda values: definition._asdict() | {"limit": _limit(values)},
        intro=intro,
    )


def delete_definition(view: TslView[Any], definition: Definition) -> EditDialog:
    removal = definition._asdict() | {"limit": None}
    intro = [f"Delete {definition_words(definition)}."]
    return EditDialog(
        view, SetTsl, "Delete a limit", [], lambda _: removal, intro=intro, verb="Delete", dangerous=True
    )
