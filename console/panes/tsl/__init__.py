"""Transaction Size Limits: exploring them, maintaining them, and trying changes out."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from console.shell.panes import Pane, ViewMakers
from console.shell.view import View

if TYPE_CHECKING:
    from domain.tsl.lookup import Lookup


def views(lookup: "Lookup | None" = None) -> ViewMakers:
    from console.panes.tsl import definitions, draft, explorer, migration, reference

    reading: list[Callable[..., View]] = [
        explorer.ByTraderView,
        explorer.ByProductView,
        definitions.DefinitionsView,
        reference.TradersView,
        reference.ProductsView,
        reference.CapacityListView,
        definitions.ReviewView,
    ]
    if lookup:
        return [partial(view, lookup=lookup) for view in reading]
    return [*reading, draft.DraftView, migration.MigrationView]


def pane_on_files(lookup: "Lookup") -> Pane:
    return Pane(PANE.number, PANE.title, lambda: views(lookup))


PANE = Pane(5, "TSL", views)
