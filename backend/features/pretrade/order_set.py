"""Loads the orders and fills that a batch names, and saves what the gate has made of them."""

from collections.abc import Container, Iterable, Sequence
from copy import copy

from backend.core.session import Session
from backend.features.pretrade import archive
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes
from domain.pretrade.actions import Action
from domain.pretrade.order_store import OrderStore, execution_key
from domain.pretrade.orders import Order
from domain.pretrade.venue_reports import REPORTS

Key = tuple[str, str]
"""Member and ID."""


class OrderSet:
    """`store` holds copies, so the replica changes only when the batch is committed."""

    def __init__(self, session: Session, actions: Sequence[Action], in_view: Container[str]) -> None:
        self._session = session
        self._in_journal: dict[Key, Order] = {}
        self._in_archive: dict[Key, Order] = {}
        new_ids = {each.new_id for each in actions if each.new_id}
        self._read_journal({each.id for each in actions} | new_ids)
        self._read_archive(self._not_found(actions, in_view))
        # The first ID of a replaced order points to its present one, and any other ID to the first.
        for _ in range(2):
            ids = {each.ended.successor for each in self._in_archive.values() if each.ended} - {""}
            self._read_journal(ids)
            self._read_archive(ids)
        if any(each.action == "modify_rejected" for each in actions):
            self._read_journal({order.former[0] for order in self.orders if order.former})
        self.store = OrderStore(map(copy, self.orders), session.head.business_day, session.head.tick + 1)
        self._executions = archive.executions_at(session, self._execution_keys(actions, bool(new_ids)))
        self.store.executions = dict(self._executions)

    @property
    def orders(self) -> Iterable[Order]:
        """As they were read."""
        return (self._in_archive | self._in_journal).values()

    def changes(self) -> tuple[Changes, list[Order], dict[str, int]]:
        """What belongs in the journal, and the orders and fills that belong in the archive."""
        ended = list(self.store.ended)
        live = {(each.terms.member, each.id): each for each in ended if each.is_outstanding}
        live |= {(each.terms.member, each.id): each for each in self.store.working}
        changes = Changes(
            gone=[key for key in self._in_journal if key not in live],
            orders=[order for key, order in live.items() if order != self._in_journal.get(key)],
        )
        settled = [each for each in ended if not each.is_outstanding]
        if self._in_archive:
            settled = [each for each in settled if each != self._in_archive.get((each.terms.member, each.id))]
        return changes, settled, dict(self.store.executions.items() - self._executions.items())

    def _read_journal(self, ids: set[str]) -> None:
        if ids:
            found = Journal.of(self._session).orders_named(ids)
            self._in_journal |= {(order.terms.member, order.id): order for order in found}

    def _read_archive(self, ids: set[str]) -> None:
        for order in archive.orders_named(self._session, ids):
            if (key := (order.terms.member, order.id)) not in self._in_journal:
                self._in_archive[key] = order

    def _not_found(self, actions: Sequence[Action], in_view: Container[str]) -> set[str]:
        found = self._in_journal
        missing = [
            each
            for each in actions
            if (each.action in REPORTS or each.action == "modify") and (each.member, each.id) not in found
        ]
        seen = {id for member, id in found if member in in_view} if missing else set()
        return {each.id for each in missing if each.member or each.id not in seen}

    def _execution_keys(self, actions: Sequence[Action], renames: bool) -> set[str]:
        """Under a new ID, a fill may be of an order that an earlier item of the same batch replaces."""
        known: dict[str, list[Order]] = {}
        keys = set()
        for action in actions:
            if action.exec_id or (renames and action.new_id):
                named = (*self.store.working.named(action.id), *self.store.ended.named(action.id))
                found = [order for each in named if (order := self.store.get(action.id, each.terms.member))]
                found += known.get(action.id, ())
                if action.new_id:
                    known[action.new_id] = found
                if action.exec_id:
                    keys.update([execution_key(order, action.exec_id) for order in found])
        return keys
