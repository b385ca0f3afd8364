"""A sparse matrix of a book's effective limits, by trader and product.

Traders of one participant and user group share a *profile*. For a participant, the products of one group
are a *segment*, and those without capacity are one more. A profile and a segment make a *block*, in which
all limits are equal. A trader and product with an exception are a *special*. Blocks and specials are the
*slots*, and only slots hold values.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.tsl.book import Book
from domain.tsl.edits import LAYERS, MAX_LIMIT, TSL_TYPES

Numbers = NDArray[np.int64]

# A cell is a limit shifted left, plus its layer. The lowest cell decides, and a tie goes to the higher layer.
SHIFT = 3
LAYER_BITS = 2**SHIFT - 1
UNLIMITED = MAX_LIMIT + 1
EXCHANGE, CLEARER, USER_GROUP, EXCEPTION, NO_CAPACITY, NONE = range(len(LAYERS))
NO_LIMIT = UNLIMITED << SHIFT | NONE

WIDTH = len(TSL_TYPES)
TYPE_INDEX = {tsl_type: index for index, tsl_type in enumerate(TSL_TYPES)}


def numbers(values: Iterable[int]) -> Numbers:
    return np.fromiter(values, np.int64)


def limit_of(cell: int) -> int | None:
    return None if cell >> SHIFT == UNLIMITED else cell >> SHIFT


def index_of(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


class Axes:
    """The participants, traders and products of a book, each in the order of their IDs."""

    def __init__(self, book: Book) -> None:
        self.participants = sorted(name for name, own in book.participants.items() if own.traders)
        self.traders = [
            trader
            for name in self.participants
            for _, trader in sorted(book.participants[name].traders.items())
        ]
        self.catalogue = book.products
        self.products = [product for _, product in sorted(book.products.items())]
        self.product_index = index_of(each.product for each in self.products)
        self.trader_index: dict[str, dict[str, int]] = {name: {} for name in self.participants}
        for index, trader in enumerate(self.traders):
            self.trader_index[trader.participant][trader.user] = index
        participant_index = index_of(self.participants)
        self.owner = numbers(participant_index[trader.participant] for trader in self.traders)


@dataclass(frozen=True, eq=False)
class Matrix:
    axes: Axes
    # The profile of each trader, and the segment of each participant and product.
    profile: Numbers
    segment: NDArray[np.int32]
    # Cells by profile, segment and type.
    blocks: Numbers
    # Each special as trader × number of products + product, ascending; and its cells by type.
    specials: Numbers
    special_cells: Numbers

    @cached_property
    def cells(self) -> Numbers:
        """The cells of every slot: blocks first, then specials."""
        return np.concatenate(
            [self.blocks.reshape(self.block_count, self.blocks.shape[2]), self.special_cells]
        )

    @property
    def block_count(self) -> int:
        return int(self.blocks.shape[0] * self.blocks.shape[1])

    def widths(self, segment: NDArray[np.int32]) -> Numbers:
        """Counts the given products for each participant and segment."""
        count = self.blocks.shape[1]
        return np.array([np.bincount(row, minlength=count) for row in segment], np.int64).reshape(
            len(segment), count
        )

    @cached_property
    def full_widths(self) -> Numbers:
        return self.widths(self.segment)

    def split(self, pairs: Numbers) -> tuple[Numbers, Numbers]:
        return np.divmod(pairs, max(len(self.axes.products), 1))

    def block_at(self, traders: Numbers, products: Numbers) -> Numbers:
        segments = self.segment[self.axes.owner[traders], products]
        blocks: Numbers = self.profile[traders] * self.blocks.shape[1] + segments
        return blocks

    def slot_at(self, traders: Numbers, products: Numbers) -> Numbers:
        blocks = self.block_at(traders, products)
        if not len(self.specials):
            return blocks
        pairs = traders * len(self.axes.products) + products
        places = np.minimum(np.searchsorted(self.specials, pairs), len(self.specials) - 1)
        return np.where(self.specials[places] == pairs, self.block_count + places, blocks)

    def beside(self, other: "Matrix") -> "Matrix":
        """One matrix whose cells are this one's followed by the other's. Both must have the same axes."""
        profile, own_profiles, other_profiles = _pair_up(self.profile, other.profile)
        segment, own_segments, other_segments = _pair_up(self.segment, other.segment)
        blocks = self.blocks[own_profiles][:, own_segments], other.blocks[other_profiles][:, other_segments]
        specials = distinct(np.concatenate([self.specials, other.specials]))
        cells = [matrix.cells[matrix.slot_at(*self.split(specials))] for matrix in (self, other)]
        return Matrix(self.axes, profile, segment, np.dstack(blocks), specials, np.hstack(cells))


def distinct(values: Numbers) -> Numbers:
    """Like `np.unique`, whose hashing is several times slower on these."""
    ordered = np.sort(values)
    return ordered[np.flatnonzero(np.diff(ordered, prepend=-1))]


def _pair_up(left: NDArray[Any], right: NDArray[Any]) -> tuple[NDArray[Any], Numbers, Numbers]:
    """Numbers the distinct pairs. Returns each position's number, and each pair's left and right part."""
    width = int(right.max(initial=-1)) + 1
    if np.array_equal(left, right):
        return left, np.arange(width), np.arange(width)
    codes = left.astype(np.int64) * width + right
    occurs = np.zeros(codes.max() + 1, bool)
    occurs[codes] = True
    pairs = np.flatnonzero(occurs)
    return (np.cumsum(occurs, dtype=left.dtype) - 1)[codes], pairs // width, pairs % width
