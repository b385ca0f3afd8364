"""Every effective limit of a book, without a cell for each trader and product.

Traders of one participant and user group share a *profile*. For a participant, the products of one group
are a *segment*, and those without capacity are one more. A profile and a segment make a *block*, in which
all limits are equal. A trader and product with an exception are a *special*. Blocks and specials are the
*slots*, and only slots hold values.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from domain.tsl.book import Book
from domain.tsl.edits import LAYERS, MAX_LIMIT, TSL_TYPES, TslType

Numbers = NDArray[np.int64]

# A cell is a limit shifted left, plus its layer. The lowest cell is then the deciding one, ties included.
SHIFT = 3
LAYER_BITS = 2**SHIFT - 1
UNLIMITED = MAX_LIMIT + 1
EXCHANGE, CLEARER, USER_GROUP, EXCEPTION, NO_CAPACITY, NONE = range(len(LAYERS))
NO_LIMIT = UNLIMITED << SHIFT | NONE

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
        self.products = [product for _, product in sorted(book.products.items())]
        self.product_index = index_of(each.product for each in self.products)
        self.trader_index: dict[str, dict[str, int]] = {name: {} for name in self.participants}
        for index, trader in enumerate(self.traders):
            self.trader_index[trader.participant][trader.user] = index
        participant_index = index_of(self.participants)
        self.owner = numbers(participant_index[trader.participant] for trader in self.traders)


@dataclass(frozen=True, eq=False)
class Sheet:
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
        return np.concatenate([self.blocks.reshape(-1, self.blocks.shape[2]), self.special_cells])

    @property
    def block_count(self) -> int:
        return int(self.blocks.shape[0] * self.blocks.shape[1])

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

    def beside(self, other: "Sheet") -> "Sheet":
        """One sheet whose cells are this one's followed by the other's. Both must have the same axes."""
        profile, own_profiles, other_profiles = _pair_up(self.profile, other.profile)
        segment, own_segments, other_segments = _pair_up(self.segment, other.segment)
        blocks = self.blocks[own_profiles][:, own_segments], other.blocks[other_profiles][:, other_segments]
        specials = distinct(np.concatenate([self.specials, other.specials]))
        cells = [sheet.cells[sheet.slot_at(*self.split(specials))] for sheet in (self, other)]
        return Sheet(
            self.axes, profile, segment.astype(np.int32), np.dstack(blocks), specials, np.hstack(cells)
        )


def distinct(values: Numbers) -> Numbers:
    """Like `np.unique`, whose hashing is several times slower on these."""
    ordered = np.sort(values)
    return ordered[np.flatnonzero(np.diff(ordered, prepend=-1))]


def _pair_up(left: NDArray[np.integer], right: NDArray[np.integer]) -> tuple[Numbers, Numbers, Numbers]:
    """Numbers the pairs that occur. Gives each place's pair, and each pair's left and right part."""
    width = int(right.max(initial=0)) + 1
    codes = left.astype(np.int64) * width + right
    occurs = np.zeros(codes.max(initial=0) + 1, bool)
    occurs[codes] = True
    pairs = np.flatnonzero(occurs)
    return np.searchsorted(pairs, codes), pairs // width, pairs % width


def build_sheet(book: Book, axes: Axes) -> Sheet:
    """Traders and products on the axes that the book lacks cannot trade, as if they had no capacity."""
    groups = index_of({each.product_group: None for each in book.products.values()})
    profiles: dict[tuple[str, str | None, bool], int] = {}
    of_trader = []
    for participant, user, *_ in axes.traders:
        known = book.trader(participant, user)
        key = participant, known.user_group if known else None, known is not None
        of_trader.append(profiles.setdefault(key, len(profiles)))

    caps, blocks = _standard_limits(book, axes, groups, profiles)
    listed = [book.products.get(each.product) for each in axes.products]
    of_product = np.array([groups[each.product_group] if each else len(groups) for each in listed], np.int32)
    segment = np.tile(of_product, (len(axes.participants), 1))
    for index, name in enumerate(axes.participants):
        segment[index, [axes.product_index[each] for each in book.participant(name).unassigned]] = len(groups)

    places, limits = _exceptions(book, axes)
    pairs, types = np.divmod(places, len(TSL_TYPES))
    specials = distinct(pairs)
    profile = numbers(of_trader)
    traders, products = np.divmod(specials, max(len(axes.products), 1))
    owners = axes.owner[traders]
    segments = segment[owners, products]
    cells = blocks[profile[traders], segments]
    at = np.searchsorted(specials, pairs)
    cells[at, types] = np.minimum(caps[owners[at], segments[at], types], limits << SHIFT | EXCEPTION)
    cells[segments == len(groups)] = NO_CAPACITY
    return Sheet(axes, profile, segment, blocks, specials, cells)


def _standard_limits(
    book: Book, axes: Axes, groups: dict[str, int], profiles: dict[tuple[str, str | None, bool], int]
) -> tuple[Numbers, Numbers]:
    """The caps by participant, and the blocks by profile; both then by segment and type."""
    width = (len(groups) + 1) * len(TSL_TYPES)
    offsets = {group: index * len(TSL_TYPES) for group, index in groups.items()}

    def lower(cells: Numbers, layer: int, limits: Iterable[tuple[int | None, str, TslType, int]]) -> None:
        found = {
            row * width + offsets[group] + TYPE_INDEX[tsl_type]: limit
            for row, group, tsl_type, limit in limits
            if row is not None and group in offsets
        }
        flat, at = cells.reshape(-1), numbers(found)
        flat[at] = np.minimum(flat[at], numbers(found.values()) << SHIFT | layer)

    exchange = np.full((len(groups) + 1, len(TSL_TYPES)), NO_LIMIT)
    lower(exchange, EXCHANGE, ((0, *key, limit) for key, limit in book.exchange_limits.items()))
    participant_index = index_of(axes.participants)
    caps = np.tile(exchange, (len(participant_index), 1, 1))
    of_clearers = (
        (index, group, tsl_type, limit)
        for name, index in participant_index.items()
        for (group, tsl_type), limit in book.participant(name).clearer_limits.items()
    )
    lower(caps, CLEARER, of_clearers)
    blocks = caps[numbers(participant_index[name] for name, _, _ in profiles)]
    of_groups = (
        (profiles.get((name, user_group, True)), group, tsl_type, limit)
        for name in participant_index
        for (user_group, group, tsl_type), limit in book.participant(name).group_limits.items()
    )
    lower(blocks, USER_GROUP, of_groups)
    blocks[:, -1] = NO_CAPACITY
    blocks[[index for (_, _, known), index in profiles.items() if not known]] = NO_CAPACITY
    return caps, blocks


def _exceptions(book: Book, axes: Axes) -> tuple[Numbers, Numbers]:
    """Each exception's place among all effective limits, and its value."""
    width, product_index = len(axes.products), axes.product_index
    places: list[int] = []
    limits: list[int] = []
    for name, users in axes.trader_index.items():
        exceptions = book.participant(name).exceptions
        places += [
            (users[user] * width + product_index[product]) * len(TSL_TYPES) + TYPE_INDEX[tsl_type]
            for user, product, tsl_type in exceptions
        ]
        limits += exceptions.values()
    return numbers(places), numbers(limits)
