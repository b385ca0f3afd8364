"""A filtered, sorted list of a matrix's rows. It can be counted and paged without building every row.

Rows are ordered by rank, then by trader and product (or product and trader), then by TSL type. The rows of
one rank are a *bucket*. To find a page, rows are counted per bucket and then per trader within the bucket.
Only the traders on that page are expanded into rows.
"""

from collections.abc import Iterator

import numpy as np

from domain.tsl.matrix import Matrix, Numbers

LEFT_OUT = -1
# A bucket that holds only specials, and at most this many, is sorted directly.
FEW = 5_000

# Trader, product, type index, and the cells of their slot.
Found = tuple[int, int, int, list[int]]
# Traders, products, type indexes and slots.
Run = tuple[Numbers, Numbers, Numbers, Numbers]


def _tally(places: Numbers, size: int, weights: Numbers | None = None) -> Numbers:
    return np.bincount(places, weights, size).astype(np.int64)


def _positions(chosen: Numbers, size: int) -> Numbers:
    positions = np.full(size, LEFT_OUT)
    positions[chosen] = np.arange(len(chosen))
    return positions


class Selection:
    """`ranks` has a row for each slot, and a column for each TSL type (or one column for all three).

    `traders` and `products` are ascending indexes on the matrix's axes.
    """

    def __init__(
        self, matrix: Matrix, ranks: Numbers, traders: Numbers, products: Numbers, by_product: bool
    ) -> None:
        self.matrix = matrix
        self._ranks, self._traders, self._products, self._by_product = ranks, traders, products, by_product
        profile_count = len(matrix.blocks)
        self._owner = np.zeros(profile_count, np.int64)
        self._owner[matrix.profile] = matrix.axes.owner
        every_product = len(products) == len(matrix.axes.products)
        self._segment = matrix.segment if every_product else matrix.segment[:, products]
        # A block's chosen traders, and its chosen products.
        self._height = _tally(matrix.profile[traders], profile_count)
        self._width = (matrix.full_widths if every_product else matrix.widths(self._segment))[self._owner]

        special_traders, special_products = matrix.split(matrix.specials)
        down = _positions(traders, len(matrix.axes.traders))[special_traders]
        across = _positions(products, len(matrix.axes.products))[special_products]
        chosen = (down != LEFT_OUT) & (across != LEFT_OUT)
        self._special_outer = across if by_product else down
        self._hole_outer = self._special_outer[chosen]
        # Each special is a hole in the block that would otherwise hold it.
        self._holes = matrix.block_at(special_traders[chosen], special_products[chosen])
        areas = (self._height[:, None] * self._width).ravel() - _tally(self._holes, matrix.block_count)
        self._fill_buckets(np.concatenate([areas, chosen]))

    def _fill_buckets(self, weights: Numbers) -> None:
        slots, type_indexes = np.nonzero((self._ranks != LEFT_OUT) & (weights > 0)[:, None])
        ranks = self._ranks[slots, type_indexes]
        order = np.argsort(ranks)
        self._slots, self._type_indexes, ranks = (
            slots[order],
            type_indexes[order].astype(np.int8),
            ranks[order],
        )
        self._bounds = np.append(np.flatnonzero(np.diff(ranks, prepend=LEFT_OUT)), len(ranks))
        self._bucket_ranks = ranks[self._bounds[:-1]]
        self._starts = np.append(0, np.cumsum(weights[self._slots]))[self._bounds]

    def __len__(self) -> int:
        return int(self._starts[-1])

    def counts(self) -> dict[int, int]:
        """The number of rows of each rank."""
        return dict(zip(self._bucket_ranks.tolist(), np.diff(self._starts).tolist(), strict=True))

    def rows(self, offset: int = 0, limit: int | None = None) -> Iterator[Found]:
        end = len(self) if limit is None else min(offset + limit, len(self))
        while offset < end:
            bucket = int(np.searchsorted(self._starts, offset, "right")) - 1
            for start, run in self._runs(bucket, offset, end):
                traders, products, type_indexes, slots = (each[offset - start : end - start] for each in run)
                cells = self.matrix.cells[slots]
                yield from zip(
                    traders.tolist(), products.tolist(), type_indexes.tolist(), cells.tolist(), strict=True
                )
                offset += len(slots)

    def _runs(self, bucket: int, offset: int, end: int) -> Iterator[tuple[int, Run]]:
        """The parts of a bucket that overlap a window, each with the position of its first row."""
        start, within = int(self._starts[bucket]), slice(*self._bounds[bucket : bucket + 2])
        slots, type_indexes = self._slots[within], self._type_indexes[within]
        if len(slots) <= FEW and slots.min() >= self.matrix.block_count:
            traders, products = self.matrix.split(self.matrix.specials[slots - self.matrix.block_count])
            order = np.lexsort(
                (type_indexes, traders, products) if self._by_product else (type_indexes, products, traders)
            )
            yield start, (traders[order], products[order], type_indexes[order].astype(np.int64), slots[order])
            return
        counts = self._counts(bucket)
        ends = start + np.cumsum(counts)
        for outer in np.flatnonzero((counts > 0) & (ends > offset) & (ends - counts < end)).tolist():
            yield int(ends[outer] - counts[outer]), self._expand(bucket, outer)

    def position(self, trader: int, product: int) -> int | None:
        """The position of a trader and product's first row, if it is selected."""
        if trader not in self._traders or product not in self._products:
            return None
        rank = self._ranks[self.matrix.slot_at(np.array([trader]), np.array([product]))[0], 0]
        if rank == LEFT_OUT:
            return None
        bucket = int(np.searchsorted(self._bucket_ranks, rank))
        axis, place = (self._products, product) if self._by_product else (self._traders, trader)
        outer = int(np.searchsorted(axis, place))
        traders, products, _, _ = self._expand(bucket, outer)
        within = np.argmax((traders == trader) & (products == product))
        return int(self._starts[bucket] + self._counts(bucket)[:outer].sum() + within)

    def _counts(self, bucket: int) -> Numbers:
        """A bucket's rows for each chosen trader, or for each chosen product when sorted by product."""
        size = len(self._products if self._by_product else self._traders)
        slots = self._slots[self._bounds[bucket] : self._bounds[bucket + 1]]
        block_count = self.matrix.block_count
        counts = _tally(self._special_outer[slots[slots >= block_count] - block_count], size)
        blocks = slots[slots < block_count]
        if not len(blocks):
            return counts
        counts -= _tally(self._hole_outer, size, _tally(blocks, block_count)[self._holes])
        profiles, segments = np.divmod(blocks, self._width.shape[1])
        if not self._by_product:
            by_profile = _tally(profiles, len(self._height), self._width[profiles, segments])
            counts += by_profile[self.matrix.profile[self._traders]]
            return counts
        heights = np.zeros((len(self._segment), self._width.shape[1]), np.int64)
        np.add.at(heights, (self._owner[profiles], segments), self._height[profiles])
        for owner in np.flatnonzero(heights.any(axis=1)):
            counts += heights[owner].take(self._segment[owner])
        return counts

    def _expand(self, bucket: int, outer: int) -> Run:
        traders, products = self._traders, self._products
        if self._by_product:
            products = np.full(len(traders), products[outer])
        else:
            traders = np.full(len(products), traders[outer])
        slots = self.matrix.slot_at(traders, products)
        inner, type_indexes = np.nonzero(self._ranks[slots] == self._bucket_ranks[bucket])
        return traders[inner], products[inner], type_indexes, slots[inner]
