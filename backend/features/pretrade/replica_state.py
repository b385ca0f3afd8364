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
    parse_counts,
    parse_part,
    split_row,
)
from domain.pretrade.orders import Order, OrderIndex


class ReplicaState:
    """A long journal is first only split by member, so that a stop waits for its own member's orders alone.

    While there is such a backlog, `by_id`, `ended` and `counts` are incomplete.
    """

    def __init__(self) -> None:
        self.by_member: dict[str, dict[str, Order]] = defaultdict(dict)
        self.by_id = OrderIndex()
        self.ended: dict[str, set[str]] = defaultdict(set)
        """The IDs of each member's orders that have ended."""
        self.counts: dict[str, Counts | None] = {}
        self.last_counts: object = object()
        """The counts of the last row that had any, by which their writer knows that they still stand."""
        self._backlog: dict[str, deque[Raw]] = defaultdict(deque)
        self._raw_counts: dict[str, Raw] = {}

    @property
    def has_backlog(self) -> bool:
        return bool(self._backlog or self._raw_counts)

    def of_member(self, member: str) -> dict[str, Order]:
        self._work_off(member, sys.maxsize)
        return self.by_member.get(member, {})

    def counts_of(self, keys: Collection[str]) -> list[Counts | None]:
        if self._raw_counts:
            self._parse_counts(keys)
        return list(map(self.counts.get, keys))

    def replay(self, changes: Changes) -> None:
        """A row must not be replayed ahead of a backlog."""
        for member, id in changes.gone:
            self._remove(member, id)
        self._put(changes.orders)
        for deletion in changes.deleted:
            self._delete(deletion)
        if changes.counts:
            self.last_counts = changes.counts
            self.counts |= changes.counts
        if None in changes.counts.values():
            for key in [key for key, counts in changes.counts.items() if counts is None]:
                del self.counts[key]

    def put_off(self, row: str) -> None:
        parts, counts = split_row(row)
        for member, part in parts.items():
            self._backlog[member].append(part)
        self._raw_counts |= counts
        self.last_counts = object()

    def work_off(self, at_most: int) -> None:
        if self._backlog:
            self._work_off(next(iter(self._backlog)), at_most)
        else:
            self._parse_counts(list(islice(self._raw_counts, at_most)))

    def members_with_a_backlog_above(self, size: int) -> list[str]:
        return [member for member, parts in self._backlog.items() if sum(map(len, parts)) > size]

    def work_off_all(self) -> None:
        while self.has_backlog:
            self.work_off(sys.maxsize)

    def _work_off(self, member: str, at_most: int) -> None:
        while at_most > 0 and (parts := self._backlog.get(member)):
            self.replay(changes := parse_part(parts.popleft()))
            at_most -= len(changes)
            if not parts:
                del self._backlog[member]

    def _parse_counts(self, keys: Iterable[str]) -> None:
        for key in keys:
            if (text := self._raw_counts.pop(key, None)) is not None:
                self.counts[key] = parse_counts(text)
                if self.counts[key] is None:
                    del self.counts[key]

    def _put(self, orders: Iterable[Order]) -> None:
        by_member, index, ended = self.by_member, self.by_id.add, self.ended
        for order in orders:
            member = order.terms.member
            by_member[member][order.id] = order
            index(order)
            if order.ended:
                ended[member].add(order.id)
            elif member in ended:
                ended[member].discard(order.id)

    def _remove(self, member: str, id: str) -> None:
        # After compaction, the row that added it may be gone.
        if old := self.by_member[member].pop(id, None):
            self.by_id.remove(old)
            if old.ended:
                self.ended[member].discard(id)

    def _delete(self, deletion: Deletion) -> None:
        own, ending = self.by_member[deletion.member], deletion.ending
        known = own.keys() & deletion.ids
        for id in known:
            own[id].ended = ending
        self.ended[deletion.member] |= known
