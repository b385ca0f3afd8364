"""The definitions as they were entered, and those that are probably a mistake."""

from collections.abc import Mapping, Sequence
from typing import Any

from console.panes.tsl.explorer import explore
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import field_column, file_columns, limit_text, type_column
from console.wording import NOTHING
from domain.tsl.edits import Definition
from domain.tsl.queries import ListQuery, ReviewQuery
from domain.tsl.views import DefinitionView, Finding, FindingKind, Page
from domain.tsl.wording import TYPE_NAMES
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.table import Query
from widgets.text import Span, Text

_KINDS: Mapping[FindingKind, tuple[Span, str]] = {
    "quota": (Span("Quota", "bad"), "Delete exceptions, or replace many of them by a user group's limit."),
    "no_limit": (Span("No limit", "bad"), "Any quantity would pass. Set a standard limit."),
    "partly_unlimited": (Span("Unlimited", "warn"), "Enter lists the products and types that have no limit."),
    "void_exception": (Span("Void", "warn"), "Lower the exception, or have the higher layer raised."),
    "no_capacity": (Span("No capacity", "muted"), "It takes effect when the clearer assigns capacity."),
    "empty_group": (Span("Empty group", "muted"), "Fill the group, or delete the definition."),
}


def _place(row: DefinitionView | Finding) -> list[Block]:
    named = {
        "Participant": row.participant,
        "Trader": row.user,
        "User group": row.user_group,
        "Product": row.product,
        "Product group": row.product_group,
        "Type": row.tsl_type and TYPE_NAMES[row.tsl_type],
    }
    return [Pair(label, value) for label, value in named.items() if value]


def definition_of(row: DefinitionView) -> Definition:
    return Definition(**vars(row))


class DefinitionsView(TslView[DefinitionView]):
    title = "Definitions"
    empty = "No limit is defined, so any quantity passes. Press n to set one, or i to import a file."
    columns = [
        field_column("Set by", "set_by", 11),
        field_column("Member", "participant", 6),
        field_column(
            "For", "user", 7, lambda row: row.user or row.user_group or Span("all", "muted"), grow=8
        ),
        field_column("In", "product_group", 14, lambda row: row.product or row.product_group, grow=14),
        type_column(),
        field_column("Limit", "limit", 11, lambda row: limit_text(row.limit), align="right", grow=4),
    ]

    def key(self, row: DefinitionView) -> tuple[object, ...]:
        return definition_of(row)[:-1]

    async def page(self, request: ListQuery) -> Page[DefinitionView]:
        return await self.source.definitions(request)

    def export_columns(self) -> Sequence[Column[Any]]:
        return file_columns(Definition._fields)

    def details_title(self, row: DefinitionView) -> Text:
        return "Exception" if row.user else "Standard limit"

    def details(self, row: DefinitionView) -> Sequence[Block]:
        return [Pair("Limit", limit_text(row.limit)), Pair("Set by", f"the {row.set_by}"), *_place(row)]


class ReviewView(TslView[Finding]):
    title = "Review"
    empty = "Nothing looks like a mistake."
    columns = [
        field_column("Doubt", "kind", 11, lambda row: _KINDS[row.kind][0]),
        field_column("Member", "participant", 6),
        field_column(
            "For", "user", 7, lambda row: row.user or row.user_group or Span("all", "muted"), grow=2
        ),
        field_column(
            "In", "product", 5, lambda row: row.product or row.product_group or NOTHING, grow=6, drop=1
        ),
        field_column("What", "text", 30, grow=60),
    ]

    def key(self, row: Finding) -> tuple[object, ...]:
        return tuple(value for name, value in vars(row).items() if name != "text")

    def request(self, query: Query) -> ReviewQuery:
        return ReviewQuery(**vars(super().request(query)))

    async def page(self, request: ReviewQuery) -> Page[Finding]:
        return await self.source.review(request)

    def export_columns(self) -> Sequence[Column[Any]]:
        return file_columns(Finding.model_fields)

    def details_title(self, row: Finding) -> Text:
        return _KINDS[row.kind][0]

    def details(self, row: Finding) -> Sequence[Block]:
        return [f"{row.text}.", Span(_KINDS[row.kind][1], "muted"), "", *_place(row)]

    def open_row(self, row: Finding) -> None:
        if row.kind in ("quota", "empty_group"):
            words = [row.participant, row.user_group, row.product_group]
            self.shell.go_to(DefinitionsView).ask(filter=" ".join(filter(None, words)))
        else:
            unlimited = True if row.kind in ("no_limit", "partly_unlimited") else None
            explore(self.shell, row, unlimited=unlimited)
