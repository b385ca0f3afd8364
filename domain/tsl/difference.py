"""Which effective limits differ between two books."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from domain.tsl.book import Book
from domain.tsl.edits import LAYERS, TSL_TYPES, TslType
from domain.tsl.filtering import chosen
from domain.tsl.matrix import LAYER_BITS, SHIFT, TYPE_INDEX, UNLIMITED, WIDTH, Axes, Matrix, Numbers, limit_of
from domain.tsl.matrix_building import build_matrix
from domain.tsl.participant import Participant
from domain.tsl.queries import DifferenceQuery
from domain.tsl.selection import LEFT_OUT, Selection
from domain.tsl.views import CHANGE_KINDS, Change, ChangeKind, Page

EXCEPTIONS_A_SHARE = 150_000


def change_ranks(cells: Numbers) -> Numbers:
    """Takes old and new cells side by side. Gives each change's index in CHANGE_KINDS, or LEFT_OUT."""
    old, new = cells[:, :WIDTH] >> SHIFT, cells[:, WIDTH:] >> SHIFT
    kinds = {"unlimited": new == UNLIMITED, "blocked": new == 0, "rise": new > old, "fall": new < old}
    return np.select([old == new, *(kinds[kind] for kind in CHANGE_KINDS)], [LEFT_OUT, *range(len(kinds))])


def narrowed(ranks: Numbers, rank: int | None, tsl_type: TslType | None) -> Numbers:
    """Leaves out the other ranks and types, where one is given."""
    if rank is not None:
        ranks = np.where(ranks == rank, ranks, LEFT_OUT)
    return np.where(np.arange(WIDTH) == TYPE_INDEX[tsl_type], ranks, LEFT_OUT) if tsl_type else ranks


def _shares(book: Book) -> list[Book]:
    """Books that have each of the participants once between them."""
    shares, size = [dict[str, Participant]()], 0
    for name, own in book.participants.items():
        if size >= EXCEPTIONS_A_SHARE:
            shares.append({})
            size = 0
        shares[-1][name] = own
        size += len(own.exceptions)
    return [replace(book, participants=each) for each in shares]


class Difference:
    """Lists the changes in order of concern: newly unlimited, newly blocked, raised, lowered."""

    def __init__(self, before: Book, after: Book, roster: Book | None = None) -> None:
        self._before, self._roster = before, roster or after
        if (before.products, before.exchange_limits) == (after.products, after.exchange_limits):
            touched = {
                name: own for name, own in after.participants.items() if own is not before.participant(name)
            }
            after = replace(after, participants=touched)
        self._after = after
        self._latest: tuple[str, Selection] | None = None

    @cached_property
    def _matrix(self) -> Matrix:
        axes = Axes(self._after)
        return build_matrix(self._before, axes).beside(build_matrix(self._after, axes))

    @cached_property
    def _ranks(self) -> Numbers:
        return change_ranks(self._matrix.cells)

    @cached_property
    def counts(self) -> dict[ChangeKind, int]:
        """A large book is counted in shares, so that an import needs no matrix of all of it."""
        shares = _shares(self._after)
        if len(shares) > 1:
            counts = [Difference(self._before, each).counts for each in shares]
            return {kind: sum(each[kind] for each in counts) for kind in CHANGE_KINDS}
        by_rank = self._select(DifferenceQuery()).counts()
        return {kind: by_rank.get(rank, 0) for rank, kind in enumerate(CHANGE_KINDS)}

    def page(self, query: DifferenceQuery) -> Page[Change]:
        selection, axes = self._select(query), self._matrix.axes
        found = list(selection.rows(query.offset, query.limit))
        ranks = change_ranks(
            np.array([cells for *_, cells in found], np.int64).reshape(-1, 2 * WIDTH)
        ).tolist()
        items = []
        for (trader, place, type_index, cells), rank in zip(found, ranks, strict=True):
            participant, user, *_ = axes.traders[trader]
            product = axes.products[place].product
            existed = self._before.trader(participant, user) and product in self._before.products
            change = Change(
                change=CHANGE_KINDS[rank[type_index]],
                participant=participant,
                user=user or None,
                product=product,
                tsl_type=TSL_TYPES[type_index],
                before=limit_of(cells[type_index]),
                after=limit_of(cells[WIDTH + type_index]),
                decided_before=LAYERS[cells[type_index] & LAYER_BITS] if existed else None,
                decided_after=LAYERS[cells[WIDTH + type_index] & LAYER_BITS],
            )
            items.append(change)
        return Page[Change](items=items, offset=query.offset, total=len(selection))

    def _select(self, query: DifferenceQuery) -> Selection:
        key, latest = query.model_dump_json(exclude={"offset", "limit"}), self._latest
        if latest and latest[0] == key:
            return latest[1]
        ranks = narrowed(self._ranks, query.change and CHANGE_KINDS.index(query.change), query.tsl_type)
        selection = Selection(
            self._matrix, ranks, *chosen(self._matrix.axes, query, self._roster), by_product=False
        )
        self._latest = key, selection
        return selection
