"""Converts the older regime's limits into participant definitions with the same effective limits."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice

import numpy as np

from domain.tsl.book import Book
from domain.tsl.edits import TSL_TYPES, Definition, Edits, Trader, TslType
from domain.tsl.matrix import SHIFT, UNLIMITED, Matrix, Numbers
from domain.tsl.old_regime import OldRegime


@dataclass
class _Block:
    """The limits wanted for one user group, product group and type, by trader and product."""

    participant: str
    user_group: str | None
    product_group: str
    tsl_type: TslType
    users: list[str]
    products: list[str]
    wanted: Numbers
    # The limit where there is no exception. For traders in no group it is the cap and cannot be chosen.
    standard: int

    def definitions(self) -> Iterator[Definition]:
        if self.user_group:
            place = self.participant, self.product_group, self.user_group, None, None
            yield Definition("participant", *place, self.tsl_type, self.standard)

    def exceptions(self, *, tighter: bool) -> Iterator[Definition]:
        for row, column in np.argwhere(
            self.wanted < self.standard if tighter else self.wanted > self.standard
        ):
            place = self.participant, None, None, self.users[row], self.products[column]
            yield Definition("participant", *place, self.tsl_type, int(self.wanted[row, column]))

    @property
    def tighter_count(self) -> int:
        return int((self.wanted < self.standard).sum())


def convert(old: OldRegime, book: Book, multiplier: int, *, add_groups: bool) -> Book:
    """The book with new own definitions for each participant of the older regime.

    Caps and capacity stay as they are. Where the quota is too small, limits come out too tight rather than
    too loose, except for traders in no group. `add_groups` gives those traders groups.
    """
    axes = old.axes(book)
    matrix = old.matrix(axes)
    cleared = {
        name: replace(book.participant(name), group_limits={}, exceptions={}) for name in axes.participants
    }
    book = replace(book, participants=book.participants | cleared)
    for name in axes.participants:
        if add_groups:
            book = book.edited(Edits(users=_grouped(book, matrix, name)))
        blocks = list(_blocks(book, matrix, name))
        book = book.edited(Edits(limits=_within_quota(blocks, book.participant(name).quota(multiplier))))
    return book


def _old_limits(matrix: Matrix, participant: str, user: str) -> Numbers:
    """One trader's old limits, by product and type."""
    products = np.arange(len(matrix.axes.products))
    traders = np.full(len(products), matrix.axes.trader_index[participant][user])
    return matrix.cells[matrix.slot_at(traders, products)] >> SHIFT


def _commonest(values: Numbers) -> int:
    found, counts = np.unique(values, return_counts=True)
    return int(found[counts.argmax()])


def _columns(book: Book, matrix: Matrix) -> dict[str, list[int]]:
    groups = sorted(book.product_groups.items())
    return {
        group: sorted(matrix.axes.product_index[each] for each in products)
        for group, products in groups
        if products
    }


def _grouped(book: Book, matrix: Matrix, name: str) -> list[Trader]:
    """Puts traders without a user group into new groups, by their most common limits."""
    own, columns = book.participant(name), _columns(book, matrix)
    unused = (group for number in count(1) if (group := f"MIGRATED{number}") not in own.user_groups)
    groups: dict[tuple[int, ...], str] = defaultdict(lambda: next(unused))
    traders = []
    for user, trader in sorted(own.traders.items()):
        if trader.user_group is None:
            limits = _old_limits(matrix, name, user)
            usual = tuple(_commonest(each) for places in columns.values() for each in limits[places].T)
            traders.append(trader._replace(user_group=groups[usual]))
    return traders


def _blocks(book: Book, matrix: Matrix, name: str) -> Iterator[_Block]:
    own, columns = book.participant(name), _columns(book, matrix)
    members: dict[str | None, list[str]] = defaultdict(list)
    for user, trader in sorted(own.traders.items()):
        members[trader.user_group].append(user)
    for user_group, users in members.items():
        limits = np.stack([_old_limits(matrix, name, user) for user in users])
        for group, places in columns.items():
            products = [matrix.axes.products[place].product for place in places]
            for type_index, tsl_type in enumerate(TSL_TYPES):
                cap = min(
                    caps.get((group, tsl_type), UNLIMITED)
                    for caps in (book.exchange_limits, own.clearer_limits)
                )
                wanted = np.minimum(limits[:, places, type_index], cap)
                standard = _commonest(wanted) if user_group else cap
                yield _Block(name, user_group, group, tsl_type, users, products, wanted, standard)


def _within_quota(blocks: list[_Block], quota: int) -> list[Definition]:
    needed = sum(block.tighter_count for block in blocks)
    for block in sorted(blocks, key=lambda each: -each.tighter_count):
        if needed > quota and block.user_group:
            needed -= block.tighter_count
            block.standard = int(block.wanted.min())
    exceptions = (
        each for tighter in (True, False) for block in blocks for each in block.exceptions(tighter=tighter)
    )
    return [each for block in blocks for each in block.definitions()] + list(islice(exceptions, quota))
