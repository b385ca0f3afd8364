"""The older regime of maximum order quantities, and how a book differs from it.

There a member and each of its traders have a value, set on a product or inherited from its assignment
group. The lower holds, and blank means no trading.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from domain.tsl.book import Book
from domain.tsl.difference import change_ranks
from domain.tsl.edits import LAYERS, TSL_TYPES, Layer, TslType
from domain.tsl.matrix import (
    LAYER_BITS,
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
from domain.tsl.selection import LEFT_OUT, Selection

MAXIMA: Mapping[TslType, int] = {"on_book": 9_999, "calendar_spread": 9_999, "tes": 999_999}

OldLayer = Literal["blank", "member", "trader"]
OLD_LAYERS: tuple[OldLayer, ...] = get_args(OldLayer)
BLANK, MEMBER, TRADER = range(len(OLD_LAYERS))

# In order of concern. After the first, they follow CHANGE_KINDS.
GapKind = Literal["blank_now_allowed", "unlimited", "blocked", "rise", "fall"]
GAP_KINDS: tuple[GapKind, ...] = get_args(GapKind)


class OldLimit(NamedTuple):
    """Without a user it is the member's value. It names either an assignment group or a product."""

    participant: str
    user: str | None
    product_group: str | None
    product: str | None
    tsl_type: TslType
    limit: int | None


@dataclass(frozen=True)
class OldRegime:
    limits: list[OldLimit]
    assignment_groups: Mapping[str, str]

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
        for name, user, group, product, tsl_type, limit in self.limits:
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
    def __init__(self, old: OldRegime, book: Book) -> None:
        axes = old.axes(book)
        self._matrix = old.matrix(axes).beside(build_matrix(book, axes))
        everything = np.arange(len(axes.traders)), np.arange(len(axes.products))
        self._selection = Selection(
            self._matrix, _gap_ranks(self._matrix.cells), *everything, by_product=False
        )
        by_rank = self._selection.counts()
        self.counts: dict[GapKind, int] = {kind: by_rank.get(rank, 0) for rank, kind in enumerate(GAP_KINDS)}

    def __iter__(self) -> Iterator[Gap]:
        axes = self._matrix.axes
        kinds = (kind for kind, count in self.counts.items() for _ in range(count))
        for kind, (trader, product, type_index, cells) in zip(kinds, self._selection.rows(), strict=True):
            old, new = cells[type_index], cells[WIDTH + type_index]
            place = *axes.traders[trader][:2], axes.products[product].product, TSL_TYPES[type_index]
            old_layer, new_layer = OLD_LAYERS[old & LAYER_BITS], LAYERS[new & LAYER_BITS]
            yield Gap(kind, *place, limit_of(old), old_layer, limit_of(new), new_layer)
