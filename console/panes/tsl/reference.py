"""Traders, products and capacity."""

from collections.abc import Sequence

from console.panes.tsl.explorer import explore
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import field_column
from console.wording import NOTHING
from domain.tsl.queries import ListQuery
from domain.tsl.views import CapacityView, Page, ProductView, TraderView
from widgets.details import Block, Pair
from widgets.text import Span, Text


class TradersView(TslView[TraderView]):
    title = "Traders"
    empty = "There are no traders yet. Press n to add one, or i to import a users file."
    columns = [
        field_column("Member", "participant", 6),
        field_column("Trader", "user", 10, grow=10),
        field_column("User group", "user_group", 12, grow=10),
        field_column("Subgroup", "subgroup", 10, grow=6),
        field_column(
            "Trading", "enabled", 8, lambda row: "enabled" if row.enabled else Span("disabled", "warn")
        ),
    ]

    def key(self, row: TraderView) -> tuple[str, str]:
        return row.participant, row.user

    async def page(self, request: ListQuery) -> Page[TraderView]:
        return await self.source.traders(request)

    def details_title(self, row: TraderView) -> Text:
        return f"{row.participant} · {row.user}"

    def details(self, row: TraderView) -> Sequence[Block]:
        quota = self.quotas.get(row.participant)
        group = (row.user_group or "none") if quota else Span("hidden from the clearer", "muted")
        blocks: list[Block] = [
            Pair("User group", group),
            Pair("Subgroup", row.subgroup or NOTHING),
            Pair("Trading", "enabled" if row.enabled else Span("disabled", "warn")),
        ]
        if quota:
            blocks.append(Pair("Exceptions", f"{quota}, for all of {row.participant}"))
        return [*blocks, "", Span("Enter shows this trader's limits.", "muted")]

    def open_row(self, row: TraderView) -> None:
        explore(self.shell, row)


class ProductsView(TslView[ProductView]):
    title = "Products"
    empty = "There are no products yet. The house adds one with n, or imports a list with i."
    has_details = False
    columns = [
        field_column("Product", "product", 10, grow=10),
        field_column("Product group", "product_group", 20, grow=20),
        field_column("Kind", "kind", 6),
        field_column("Multiplier", "multiplier", 10, sortable=False),
        field_column("Currency", "currency", 8, sortable=False),
    ]

    def key(self, row: ProductView) -> str:
        return row.product

    async def page(self, request: ListQuery) -> Page[ProductView]:
        return await self.source.products(request)

    def open_row(self, row: ProductView) -> None:
        explore(self.shell, row)


class CapacityListView(TslView[CapacityView]):
    title = "Capacity"
    empty = "Every participant has capacity for every product. A clearer takes one away with n."
    has_details = False
    columns = [
        field_column("Member", "participant", 6),
        field_column("Product", "product", 10, grow=10),
        field_column(
            "Capacity", "assigned", 30, lambda _: Span("not assigned: cannot trade", "bad"), sortable=False
        ),
    ]

    def key(self, row: CapacityView) -> tuple[str, str]:
        return row.participant, row.product

    async def page(self, request: ListQuery) -> Page[CapacityView]:
        return await self.source.capacity(request)

    def open_row(self, row: CapacityView) -> None:
        explore(self.shell, row)
