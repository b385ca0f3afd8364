"""TSLs in table cells and details."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from console.wording import NOTHING
from domain.tsl.edits import TSL_TYPES, Layer, TslType
from domain.tsl.review import QUOTA_WARNING_PERCENT
from domain.tsl.views import Decision, Line, Quota
from domain.tsl.wording import TYPE_NAMES
from widgets.columns import Column
from widgets.details import Block, Grid
from widgets.text import Span, Text, fit

TYPE_TITLES: Mapping[TslType, str] = {"on_book": "On-book", "tes": "TES", "calendar_spread": "Spread"}
LAYER_TITLES: Mapping[Layer, str] = {
    "exchange": "Exchange",
    "clearer": "Clearer",
    "user_group": "User group",
    "exception": "Exception",
}
_TAGS: Mapping[Layer, Span] = {
    "exchange": Span("exch", "faint"),
    "clearer": Span("CM", "muted"),
    "user_group": Span("group", "muted"),
    "exception": Span("excep", "accent"),
    "capacity": Span("capac", "muted"),
    "none": Span(""),
}


def limit_text(limit: int | None) -> Span:
    if limit is None:
        return Span("no limit", "warn")
    return Span(f"{limit:,}") if limit else Span("0 blocked", "bad strong")


def decided_text(limit: int | None, layer: Layer | None) -> Text:
    """A limit, and after it the layer that decides it."""
    return [limit_text(limit), " ", fit(_TAGS[layer] if layer else "", 5)]


def trader_text(user: str | None, enabled: bool = True) -> Text:
    if user is None:
        return Span("(cap)", "muted")
    return user if enabled else Span(f"{user} off", "muted")


def place_title(participant: str, user: str | None, product: str) -> str:
    return f"{participant} · {user or 'any trader'} · {product}"


def quota_text(quota: Quota) -> Text:
    nearly_full = quota.used and quota.used * 100 >= quota.quota * QUOTA_WARNING_PERCENT
    return Span(f"{quota.participant}: {quota} exceptions", "warn" if nearly_full else "muted")


def field_column(
    title: str, field: str, width: int, cell: Callable[[Any], Text] | None = None, **more: Any
) -> Column[Any]:
    """Sorted and exported under the field's own name, so that an export imports again."""

    def value(row: Any) -> Any:
        return getattr(row, field)

    return Column(title, cell or (lambda row: value(row) or NOTHING), width, value=value, name=field, **more)


def file_columns(fields: Iterable[str]) -> list[Column[Any]]:
    """For copying and exporting a row's fields as they are."""

    def column(field: str) -> Column[Any]:
        return field_column(
            field, field, 0, lambda row: "" if (value := getattr(row, field)) is None else str(value)
        )

    return [column(field) for field in fields]


def type_column(**more: Any) -> Column[Any]:
    return field_column("Type", "tsl_type", 7, lambda row: TYPE_TITLES.get(row.tsl_type, ""), **more)


def layers_grid(line: Line) -> Block:
    """Each layer's value for the three types. The deciding one is marked."""
    decisions = [line.limits[tsl_type] for tsl_type in TSL_TYPES]
    rows: list[list[Text]] = [
        [Span(title, "muted"), *(_layer_cell(decision, layer) for decision in decisions)]
        for layer, title in LAYER_TITLES.items()
        if line.user or layer in ("exchange", "clearer")
    ]
    if not line.assigned:
        rows.append([Span("Capacity", "muted"), *[Span("▶ none", "accent strong")] * len(decisions)])
    effective: list[Text] = [
        Span(each.text, f"{each.tone} strong") for each in (limit_text(d.limit) for d in decisions)
    ]
    rows.append([Span("Effective" if line.user else "Cap", "strong"), *effective])
    return Grid(rows, "lrrr", ["", *TYPE_TITLES.values()])


def _layer_cell(decision: Decision, layer: Layer) -> Text:
    value: int | None = getattr(decision, layer)
    if value is None:
        return NOTHING
    if decision.decided_by == layer:
        return Span(f"▶ {value:,}", "accent strong")
    return Span(f"{value:,}", "faint" if layer == "user_group" and decision.exception is not None else "")


def reasons(line: Line) -> list[Block]:
    """Why each limit is what it is, in a sentence."""
    if not line.assigned:
        return [f"The clearer has not assigned {line.participant} capacity for {line.product}."]
    return [
        [
            Span(f"{TYPE_NAMES[tsl_type][0].upper()}{TYPE_NAMES[tsl_type][1:]}: ", "muted"),
            _reason(line, decision),
        ]
        for tsl_type, decision in line.limits.items()
    ]


def _reason(line: Line, decision: Decision) -> str:
    match decision.decided_by:
        case "none":
            return "nobody has set a limit." if line.user else "neither the exchange nor the clearer caps it."
        case "exception" if decision.user_group is not None:
            return f"the exception replaces the {decision.user_group:,} of {line.user_group}."
        case "exception":
            return "the trader's exception is the lowest."
        case "user_group":
            return f"the limit of {line.user_group} is the lowest."
        case layer if decision.exception is not None and decision.exception != decision.limit:
            return f"the {layer}'s limit cuts the exception of {decision.exception:,}."
        case layer:
            return f"the {layer}'s limit is the lowest."
