"""The orders and counts that the journal's rows add up to."""

import sys
from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from itertools import islice

from msgspec import Raw

from backend.features.pretrade.journal_row import (
    Changes,
    Counts,
    Deletion,
    Unparsed,
    parse_counts,
    parse_order,
)
from domain.pretrade.orders import Order


class ReplicaState:
    """A long journal is first only sorted by member, so that a stop waits for its own member's orders alone.

    While there is such a backlog, `by_id`, `ended` and `counts` are incomplete.
    """

    def __init__(self) -> None:
        self.by_member: dict[str, dict[str, Order]] = defaultdict(dict)
        self.by_id: dict[str, tuple[Order, ...]] = {}
        self.ended: dict[str, set[str]] = defaultdict(set)
        """The IDs of each member's orders that have ended."""
        self.counts: dict[str, Counts | None] = {}
        self.last_counts: object = object()
        """The counts of the last row that had any, by which their writer knows that they still stand."""
        # An order, the ID of one that is gone, or a deletion.
        self._backlog: dict[str, deque[Raw | str | Deletion]] = defaultdict(deque)
        self._raw_counts: dict[str, Raw] = {}

    @property
    def has_backlog(self) -> bool:
        return bool(self._backlog or self._raw_counts)

    def of_member(self, member: str) -> dict[str, Order]:
        self._work_off(member, None)
        return self.by_member.get(member, {})

    def counts_of(self, keys: Collection[str]) -> list[Counts | None]:
        if self._raw_counts:
            self._parse_counts(keys)
        return list(map(self.counts.get, keys))

    def replay(self, changes: Changes) -> None:
        """Only without a backlog."""
        for member, id in changes.gone:
            self._remove(member, id)
        for order in changes.orders:
            self._put(order)
        for deletion in changes.deleted:
            self._delete(deletion)
        if changes.counts:
            self.last_counts = changes.counts
            self.counts |= changes.counts
        if None in changes.counts.values():
            for key in [key for key, counts in changes.counts.items() if counts is None]:
                del self.counts[key]

    def put_off(self, row: Unparsed) -> None:
        backlog = self._backlog
        for member, id in row.gone:
            backlog[member].append(id)
        for member, order in row.orders_by_member():
            backlog[member].append(order)
        for deletion in row.deleted:
            backlog[deletion.member].append(deletion)
        self._raw_counts |= row.counts
        self.last_counts = object()

    def work_off(self, at_most: int) -> None:
        if self._backlog:
            self._work_off(next(iter(self._backlog)), at_most)
        else:
            self._parse_counts(list(islice(self._raw_counts, at_most)))

    def work_off_all(self) -> None:
        while self.has_backlog:
            self.work_off(sys.maxsize)

    def _work_off(self, member: str, at_most: int | None) -> None:
        if (own := self._backlog.get(member)) is None:
            return
        for _ in range(min(len(own), at_most or len(own))):
            change = own.popleft()
            if isinstance(change, Raw):
                self._put(parse_order(change))
            elif isinstance(change, str):
                self._remove(member, change)
            else:
                self._delete(change)
        if not own:
            del self._backlog[member]

    def _parse_counts(self, keys: Iterable[str]) -> None:
        for key in keys:
            if (text := self._raw_counts.pop(key, None)) is not None:
                self.counts[key] = parse_counts(text)
                if self.counts[key] is None:
                    del self.counts[key]

    def _put(self, order: Order) -> None:
        member, id, by_id = order.terms.member, order.id, self.by_id
        own = self.by_member[member]
        old, own[id], same_id = own.get(id), order, by_id.get(id, ())
        is_alone = len(same_id) == (old is not None)
        by_id[id] = (order,) if is_alone else (*(each for each in same_id if each is not old), order)
        if order.ended:
            self.ended[member].add(id)
        elif old and old.ended:
            self.ended[member].discard(id)

    def _remove(self, member: str, id: str) -> None:
        # After compaction, the row that added it may be gone.
        if old := self.by_member[member].pop(id, None):
            same_id = self.by_id.pop(id)
            if len(same_id) > 1:
                self.by_id[id] = tuple(each for each in same_id if each is not old)
            if old.ended:
                self.ended[member].discard(id)

    def _delete(self, deletion: Deletion) -> None:
        own, ending = self.by_member[deletion.member], deletion.ending
        known = own.keys() & deletion.ids
        for id in known:
            own[id].ended = ending
        self.ended[deletion.member] |= known
