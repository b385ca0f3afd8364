"""A form that writes the explorer's filter."""

from typing import Any

from console.dialogs.form import FormDialog, Values
from console.dialogs.numbers import whole_field
from console.panes.tsl.explorer import ExplorerView
from console.panes.tsl.filters import filter_words
from console.panes.tsl.names import Names
from console.panes.tsl.wording import TYPE_TITLES
from domain.tsl.wording import LAYER_NAMES
from widgets.fields import Choice, Field


def filter_dialog(view: ExplorerView, names: Names) -> FormDialog:
    def name_field(name: str, label: str, suggest: list[str]) -> Field:
        return Field(name, label, required=False, suggest=suggest, strict=True)

    def submit(values: Values) -> None:
        chosen: dict[str, Any] = {
            values["state"]: True,
            "decided_by": [values["layer"]] if values["layer"] else [],
        }
        view.ask(filter=filter_words(values | chosen))

    participants = sorted({each.participant for each in names.traders} | view.shell.state.members.keys())
    fields = [
        name_field("participant", "Participant", participants),
        name_field("user", "Trader", names.users(None)),
        name_field("user_group", "User group", names.user_groups(None)),
        name_field("product", "Product", names.products),
        name_field("product_group", "Product group", names.product_groups),
        Choice("tsl_type", "Type", options={None: "any", **TYPE_TITLES}),
        Choice("layer", "Decided by", options={None: "any", **LAYER_NAMES}),
        Choice("state", "Only", options=["all", "blocked", "unlimited"]),
        whole_field("min_limit", "At least", required=False),
        whole_field("max_limit", "At most", required=False),
    ]
    return FormDialog(view.shell, "Filter the limits", fields, submit, verb="Filter")
