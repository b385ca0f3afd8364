"""Builds the matrix of effective limits from a book."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from domain.tsl.book import Book
from domain.tsl.edits import TslType
from domain.tsl.matrix import (
    CLEARER,
    EXCEPTION,
    EXCHANGE,
    NO_CAPACITY,
    NO_LIMIT,
    SHIFT,
    TYPE_INDEX,
    USER_GROUP,
    WIDTH,
    Axes,
    Matrix,
    Numbers,
    distinct,
    index_of,
    numbers,
)
from domain.tsl.participant import Participant


class _Part(NamedTuple):
    """A participant's definitions as arrays. They are valid for the two product lists in `catalogues`."""

    catalogues: tuple[object, object]
    clearer: Numbers
    user_groups: dict[str | None, Numbers]
    # For each exception: its user's place among the participant's own, its product and type, and its cell.
    users: Numbers
    places: Numbers
    cells: Numbers


# Books share their unchanged participants, so an edit rebuilds only one part.
_PARTS: WeakKeyDictionary[Participant, _Part] = WeakKeyDictionary()


def build_matrix(book: Book, axes: Axes) -> Matrix:
    """Traders and products on the axes that the book lacks cannot trade, as if they had no capacity."""
    groups = index_of({each.product_group: None for each in book.products.values()})
    closed = len(groups)
    listed = [book.products.get(each.product) for each in axes.products]
    of_product = np.array([groups[each.product_group] if each else closed for each in listed], np.int32)
    segment = np.tile(of_product, (len(axes.participants), 1))
    exchange = _standard(groups, EXCHANGE, book.exchange_limits.items())
    caps = np.tile(exchange, (len(axes.participants), 1, 1))
    blocks: list[Numbers] = []
    profile, places, cells = [], [numbers([])], [numbers([])]
    for owner, (name, users) in enumerate(axes.trader_index.items()):
        own = book.participant(name)
        part = _part(own, book, axes, groups)
        segment[owner, [axes.product_index[each] for each in own.unassigned]] = closed
        cap = caps[owner] = np.minimum(exchange, part.clearer)
        profiles: dict[tuple[str | None] | None, int] = {}
        for trader in map(own.traders.get, users):
            # User groups without limits share one profile.
            key = (trader.user_group if trader.user_group in part.user_groups else None,) if trader else None
            if key not in profiles:
                profiles[key] = len(blocks)
                blocks.append(
                    np.minimum(cap, part.user_groups.get(key[0], cap))
                    if key
                    else np.full_like(cap, NO_CAPACITY)
                )
            profile.append(profiles[key])
        traders = numbers(map(users.__getitem__, own.traders))[part.users]
        places.append(traders * (len(axes.products) * WIDTH) + part.places)
        cells.append(part.cells)
    stacked = np.array(blocks, np.int64).reshape(-1, closed + 1, WIDTH)
    stacked[:, closed] = NO_CAPACITY
    plain = Matrix(axes, numbers(profile), segment, stacked, numbers([]), numbers([]).reshape(0, WIDTH))
    return _with_exceptions(plain, caps, np.concatenate(places), np.concatenate(cells))


def _with_exceptions(plain: Matrix, caps: Numbers, places: Numbers, exceptions: Numbers) -> Matrix:
    order = np.argsort(places)
    pairs, types = np.divmod(places[order], WIDTH)
    specials = distinct(pairs)
    at = np.searchsorted(specials, pairs)
    traders, products = plain.split(specials)
    owners = plain.axes.owner[traders]
    segments = plain.segment[owners, products]
    cells = plain.blocks[plain.profile[traders], segments]
    cells[at, types] = np.minimum(caps[owners[at], segments[at], types], exceptions[order])
    cells[segments == plain.blocks.shape[1] - 1] = NO_CAPACITY
    return Matrix(plain.axes, plain.profile, plain.segment, plain.blocks, specials, cells)


def _part(own: Participant, book: Book, axes: Axes, groups: dict[str, int]) -> _Part:
    part = _PARTS.get(own)
    if part and part.catalogues[0] is book.products and part.catalogues[1] is axes.catalogue:
        return part
    by_group = defaultdict(list)
    for (user_group, group, tsl_type), limit in own.group_limits.items():
        by_group[user_group].append(((group, tsl_type), limit))
    users, products = index_of(own.traders), axes.product_index
    part = _PARTS[own] = _Part(
        (book.products, axes.catalogue),
        _standard(groups, CLEARER, own.clearer_limits.items()),
        {user_group: _standard(groups, USER_GROUP, limits) for user_group, limits in by_group.items()},
        numbers([users[user] for user, _, _ in own.exceptions]),
        numbers(
            [products[product] * WIDTH + TYPE_INDEX[tsl_type] for _, product, tsl_type in own.exceptions]
        ),
        numbers(own.exceptions.values()) << SHIFT | EXCEPTION,
    )
    return part


def _standard(
    groups: dict[str, int], layer: int, limits: Iterable[tuple[tuple[str, TslType], int]]
) -> Numbers:
    """One layer's cells, by segment and type."""
    cells = [NO_LIMIT] * ((len(groups) + 1) * WIDTH)
    for (group, tsl_type), limit in limits:
        if group in groups:
            cells[groups[group] * WIDTH + TYPE_INDEX[tsl_type]] = limit << SHIFT | layer
    return numbers(cells).reshape(-1, WIDTH)
