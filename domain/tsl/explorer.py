"""Filters, sorts and pages the effective limits of a book."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from domain.bulk import in_bulk
from domain.tsl.book import Book
from domain.tsl.edits import LAYERS, TSL_TYPES, Product, Trader, TslType
from domain.tsl.filtering import chosen
from domain.tsl.matrix import (
    LAYER_BITS,
    SHIFT,
    TYPE_INDEX,
    UNLIMITED,
    Axes,
    Numbers,
    limit_of,
)
from domain.tsl.matrix_building import build_matrix
from domain.tsl.queries import LimitFilter, LimitQuery, LineQuery
from domain.tsl.selection import LEFT_OUT, Selection
from domain.tsl.views import Decision, EffectiveLimit, EffectiveRow, Line, LinePage, Page

_FILTER_FIELDS = set(LimitFilter.model_fields)


class Explorer:
    """If `book` is a caller's restricted view, `roster` is the whole book, for finding traders by name."""

    def __init__(self, book: Book, roster: Book | None = None) -> None:
        self.book, self._roster = book, roster or book
        self.matrix = build_matrix(book, Axes(book))
        # Scrolling asks for many windows of one selection.
        self._selections: dict[tuple[str, TslType | None], Selection] = {}

    def rows(self, query: LimitFilter, offset: int = 0, limit: int | None = None) -> Iterator[EffectiveRow]:
        traders, products = self.matrix.axes.traders, self.matrix.axes.products
        for trader, product, type_index, cells in self._select(query, None).rows(offset, limit):
            who, cell = traders[trader], cells[type_index]
            layer = LAYERS[cell & LAYER_BITS]
            name, tsl_type = products[product].product, TSL_TYPES[type_index]
            yield who.participant, who.user or None, name, tsl_type, limit_of(cell), layer

    def count(self, query: LimitFilter) -> int:
        return len(self._select(query, None))

    @in_bulk()
    def effective(self, query: LimitQuery) -> Page[EffectiveLimit]:
        names = list(EffectiveLimit.model_fields)
        items = [dict(zip(names, row, strict=True)) for row in self.rows(query, query.offset, query.limit)]
        return Page[EffectiveLimit].model_validate(
            {"items": items, "offset": query.offset, "total": self.count(query)}
        )

    def lines(self, query: LineQuery) -> LinePage:
        selection = self._select(query, query.sort_type or query.tsl_type or "on_book")
        axes = self.matrix.axes
        offset, found = query.offset, self._find(selection, query.find)
        if found is not None and not offset <= found < offset + query.limit:
            offset = max(found - query.limit // 2, 0)
        items = [
            self._line(axes.traders[trader], axes.products[product])
            for trader, product, _, _ in selection.rows(offset, query.limit)
        ]
        return LinePage(items=items, offset=offset, total=len(selection), found=found)

    def _find(self, selection: Selection, names: list[str]) -> int | None:
        try:
            participant, user, product = names
            place = self.matrix.axes.trader_index[participant][user], self.matrix.axes.product_index[product]
        except (KeyError, ValueError):
            return None
        return selection.position(*place)

    def _line(self, trader: Trader, product: Product) -> Line:
        limits = {}
        for tsl_type in TSL_TYPES:
            place = trader.participant, trader.user, product.product, tsl_type
            limit, layer = self.book.decide(*place)
            limits[tsl_type] = Decision.model_validate(
                {"limit": limit, "decided_by": layer, **self.book.layers(*place)}
            )
        return Line(
            participant=trader.participant,
            user=trader.user or None,
            user_group=trader.user_group,
            enabled=bool(trader.enabled),
            product=product.product,
            product_group=product.product_group,
            assigned=product.product not in self.book.participant(trader.participant).unassigned,
            limits=limits,
        )

    def _select(self, query: LimitFilter, line_order: TslType | None) -> Selection:
        """With `line_order`, a row is a line of three limits. Without, each limit is a row."""
        key = query.model_dump_json(include=_FILTER_FIELDS), line_order
        if (selection := self._selections.get(key)) is not None:
            return selection
        limits, passing = self.matrix.cells >> SHIFT, _passing(self.matrix.cells, query)
        if line_order:
            limits = limits[:, [TYPE_INDEX[line_order]]]
            passing = np.logical_or.reduce(passing, axis=1)[:, None]
        order = 0 if query.sort == "id" else limits if query.sort == "limit" else UNLIMITED - limits
        traders, products = chosen(self.matrix.axes, query, self._roster)
        selection = Selection(
            self.matrix, np.where(passing, order, LEFT_OUT), traders, products, query.by == "product"
        )
        self._selections = dict([*list(self._selections.items())[-1:], (key, selection)])
        return selection


def _passing(cells: Numbers, query: LimitFilter) -> NDArray[np.bool_]:
    limits = cells >> SHIFT
    passing: NDArray[np.bool_] = np.ones(cells.shape, bool)
    if query.tsl_type:
        passing &= np.arange(len(TSL_TYPES)) == TYPE_INDEX[query.tsl_type]
    if query.decided_by:
        passing &= np.array([layer in query.decided_by for layer in LAYERS])[cells & LAYER_BITS]
    if query.blocked is not None:
        passing &= (limits == 0) == query.blocked
    if query.unlimited is not None:
        passing &= (limits == UNLIMITED) == query.unlimited
    if query.min_limit is not None:
        passing &= limits >= min(query.min_limit, UNLIMITED)
    if query.max_limit is not None:
        passing &= limits <= min(query.max_limit, UNLIMITED - 1)
    return passing
