"""The older regime of maximum order quantities, and how a book differs from it.

There a member and each of its traders have a value, set on a product or inherited from its assignment
group. The lower holds, and blank means no trading.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple, get_args

import numpy as np

from domain.tsl.book import ANY_TRADER, Book
from domain.tsl.difference import change_ranks, narrowed
from domain.tsl.edits import LAYERS, TSL_TYPES, Layer, OldLimit, TslType
from domain.tsl.filtering import chosen
from domain.tsl.matrix import (
    LAYER_BITS,
    NO_CAPACITY,
    SHIFT,
    TYPE_INDEX,
    WIDTH,
    Axes,
    Matrix,
    Numbers,
    index_of,
    limit_of,
    numbers,
)
from domain.tsl.matrix_building import build_matrix
from domain.tsl.queries import GapQuery
from domain.tsl.selection import LEFT_OUT, Selection
from domain.tsl.views import GAP_KINDS, GapKind, OldLayer

OLD_LAYERS: tuple[OldLayer, ...] = get_args(OldLayer)
BLANK, MEMBER, TRADER = range(len(OLD_LAYERS))


@dataclass(frozen=True)
class OldRegime:
    limits: list[OldLimit]
    assignment_groups: Mapping[str, str]

    @classmethod
    def of(cls, book: Book) -> "OldRegime":
        """A value for an assignment group that has lost its products bears on nothing, and is left out."""
        groups = {None, *book.assignment_groups.values()}
        limits = [each for own in book.participants.values() for each in own.old_limits.values()]
        return cls([each for each in limits if each.assignment_group in groups], book.assignment_groups)

    def axes(self, book: Book) -> Axes:
        """Only participants that the older regime names take part."""
        named = {name: book.participant(name) for name in {each.participant for each in self.limits}}
        return Axes(Book(book.products, {}, named))

    def matrix(self, axes: Axes) -> Matrix:
        """Each trader is a profile. A product with a member value of its own is a segment by itself."""
        groups = index_of(dict.fromkeys(self.assignment_groups.values()))
        group_of = numbers(groups[self.assignment_groups[each.product]] for each in axes.products)
        members = index_of(axes.participants)
        own_segments: dict[int, dict[int, int]] = defaultdict(dict)
        by_member = np.zeros((len(members), len(groups), WIDTH), np.int64)
        by_trader = np.zeros((len(axes.traders), len(groups), WIDTH), np.int64)
        of_members, of_traders = [], []
        for name, user, group, product, tsl_type, limit, _ in self.limits:
            if name not in members:
                continue
            cell = BLANK if limit is None else limit << SHIFT | (TRADER if user else MEMBER)
            who, type_index = axes.trader_index[name][user] if user else members[name], TYPE_INDEX[tsl_type]
            if group:
                (by_trader if user else by_member)[who, groups[group], type_index] = cell
            elif product and user:
                of_traders.append((who * len(group_of) + axes.product_index[product], type_index, cell))
            elif product:
                own = own_segments[who]
                of_members.append(
                    (
                        who,
                        own.setdefault(axes.product_index[product], len(groups) + len(own)),
                        type_index,
                        cell,
                    )
                )

        # A product with a segment of its own starts from the values of its group.
        segment = np.tile(group_of.astype(np.int32), (len(members), 1))
        inherits = np.zeros(
            (len(members), len(groups) + max(map(len, own_segments.values()), default=0)), np.int64
        )
        inherits[:, : len(groups)] = np.arange(len(groups))
        for member, own in own_segments.items():
            segment[member, list(own)] = list(own.values())
            inherits[member, list(own.values())] = group_of[list(own)]
        by_member = np.take_along_axis(by_member, inherits[:, :, None], axis=1)
        by_trader = np.take_along_axis(by_trader, inherits[axes.owner][:, :, None], axis=1)
        for member, place, type_index, cell in of_members:
            by_member[member, place, type_index] = cell

        pairs, type_indexes, cells = np.array(of_traders, np.int64).reshape(-1, 3).T
        specials, at = np.unique(pairs, return_inverse=True)
        traders, products = np.divmod(specials, max(len(group_of), 1))
        segments = segment[axes.owner[traders], products]
        own_cells = by_trader[traders, segments]
        own_cells[at, type_indexes] = cells
        special_cells = np.minimum(own_cells, by_member[axes.owner[traders], segments])
        blocks = np.minimum(by_trader, by_member[axes.owner])
        return Matrix(axes, np.arange(len(axes.traders)), segment, blocks, specials, special_cells)


class Gap(NamedTuple):
    """An effective limit that differs. Where `old_decided_by` is `blank`, the old limit is 0."""

    change: GapKind
    participant: str
    user: str
    product: str
    tsl_type: TslType
    old_limit: int | None
    old_decided_by: OldLayer
    new_limit: int | None
    new_decided_by: Layer


def _gap_ranks(cells: Numbers) -> Numbers:
    ranks = change_ranks(cells)
    return np.select([ranks == LEFT_OUT, cells[:, :WIDTH] == BLANK], [LEFT_OUT, 0], ranks + 1)


class Comparison:
    def __init__(self, old: OldRegime, book: Book, *, on_server: bool = False) -> None:
        """On a server, capacity binds both regimes, and a participant without old values cannot trade."""
        if on_server:
            own = {name: each for name, each in book.participants.items() if ANY_TRADER not in each.traders}
            axes = Axes(Book(book.products, {}, own))
        else:
            axes = old.axes(book)
        self._book, self._matrix = book, old.matrix(axes).beside(build_matrix(book, axes))
        self._ranks = _gap_ranks(self._matrix.cells)
        if on_server:
            self._ranks[self._matrix.cells[:, WIDTH:] == NO_CAPACITY] = LEFT_OUT
        by_rank = self._select(GapQuery()).counts()
        self.counts: dict[GapKind, int] = {kind: by_rank.get(rank, 0) for rank, kind in enumerate(GAP_KINDS)}

    def __iter__(self) -> Iterator[Gap]:
        return self._gaps(self._select(GapQuery()), 0, None)

    def page(self, query: GapQuery) -> tuple[list[Gap], int]:
        """The window's gaps, and the number that pass the filter."""
        selection = self._select(query)
        return list(self._gaps(selection, query.offset, query.limit)), len(selection)

    def _select(self, query: GapQuery) -> Selection:
        ranks = narrowed(self._ranks, query.change and GAP_KINDS.index(query.change), query.tsl_type)
        return Selection(self._matrix, ranks, *chosen(self._matrix.axes, query, self._book), by_product=False)

    def _gaps(self, selection: Selection, offset: int, limit: int | None) -> Iterator[Gap]:
        axes, counts = self._matrix.axes, selection.counts()
        kinds, ends = [GAP_KINDS[rank] for rank in counts], list(accumulate(counts.values()))
        for row, (trader, product, type_index, cells) in enumerate(selection.rows(offset, limit), offset):
            old, new = cells[type_index], cells[WIDTH + type_index]
            place = *axes.traders[trader][:2], axes.products[product].product, TSL_TYPES[type_index]
            old_layer, new_layer = OLD_LAYERS[old & LAYER_BITS], LAYERS[new & LAYER_BITS]
            yield Gap(kinds[bisect(ends, row)], *place, limit_of(old), old_layer, limit_of(new), new_layer)
