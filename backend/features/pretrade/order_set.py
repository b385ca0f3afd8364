"""Loads the orders and fills that a batch names, and saves what the gate has made of them."""

from collections.abc import Container, Iterable, Sequence
from itertools import chain

from msgspec import structs

from backend.core.session import Session
from backend.features.pretrade import archive
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes
from domain.pretrade.actions import Action
from domain.pretrade.order_store import OrderStore, execution_key
from domain.pretrade.orders import Order

Key = tuple[str, str]
"""Member and ID."""


class OrderSet:
    """`store` holds copies, so the replica changes only when the batch is committed."""

    def __init__(self, session: Session, actions: Sequence[Action], in_view: Container[str]) -> None:
        self._session = session
        self._found: dict[Key, Order] = {}
        new_ids = {each.new_id for each in actions if each.new_id}
        self._read_journal({each.id for each in actions} | new_ids)
        self._read_archive(self._not_found(actions, in_view))
        # The first ID of a replaced order points to its present one, and any other ID to the first.
        for _ in range(2):
            if ids := {each.ended.successor for each in self.orders if each.ended} - {""}:
                self._read_journal(ids)
                self._read_archive(ids)
        if undone := {each.id for each in actions if each.action == "modify_rejected"}:
            self._read_journal({order.former[0] for order in self.orders if order.former} - undone)
        copies = map(structs.replace, self.orders)
        self.store = OrderStore(copies, session.head.business_day, session.head.tick + 1)
        self._executions = archive.executions_at(session, self._execution_keys(actions))
        self.store.executions = dict(self._executions)

    @property
    def orders(self) -> Iterable[Order]:
        """As they were read."""
        return self._found.values()

    def changes(self) -> Changes:
        """Orders that have ended go into the journal too, until they are archived in bulk."""
        now = {(each.terms.member, each.id): each for each in chain(self.store.ended, self.store.working)}
        before = self._found
        changed = [order for key, order in now.items() if order != before.get(key)]
        return Changes(gone=[key for key in before if key not in now], orders=changed)

    def new_executions(self) -> dict[str, int]:
        return dict(self.store.executions.items() - self._executions.items())

    def _read_journal(self, ids: set[str]) -> None:
        if ids:
            found = Journal.of(self._session).orders_named(ids)
            self._found |= {(order.terms.member, order.id): order for order in found}

    def _read_archive(self, ids: set[str]) -> None:
        for order in archive.orders_named(self._session, ids):
            self._found.setdefault((order.terms.member, order.id), order)

    def _not_found(self, actions: Sequence[Action], in_view: Container[str]) -> set[str]:
        found = self._found
        missing = [each for each in actions if each.action != "add" and (each.member, each.id) not in found]
        if not missing:
            return set()
        seen = {id for (member, id), order in found.items() if member in in_view and not order.ended}
        return {each.id for each in missing if each.member or each.id not in seen}

    def _execution_keys(self, actions: Sequence[Action]) -> set[str]:
        """Under a new ID, a fill may be of an order that an earlier item of the same batch replaces."""
        known: dict[str, list[Order]] = {}
        keys = set()
        for action in actions:
            if action.exec_id or action.new_id:
                members = self.store.members_with(action.id)
                found = [order for member in members if (order := self.store.get(action.id, member))]
                found += known.get(action.id, ())
                if action.new_id:
                    known[action.new_id] = found
                if action.exec_id:
                    keys.update([execution_key(order, action.exec_id) for order in found])
        return keys
