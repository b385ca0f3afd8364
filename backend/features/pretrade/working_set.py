"""Loads the orders and limits that a batch can affect, and builds the gate for them."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from sqlalchemy import select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.pretrade import store
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Changes, Counts
from backend.features.pretrade.tables import contracts, trader_stops
from backend.features.tsl.journal import current_book
from domain.pretrade.actions import Action
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import Limit, scopes_over
from domain.pretrade.orders import Order, ScopeFields, WorkingOrders, interned
from domain.tsl.book import Book

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"

MAX_KEPT = 300_000
"""With more cached entries than this, the working set is discarded after the batch."""


@dataclass(slots=True, eq=False)
class _Tracked:
    limit: Limit
    key: str
    counts: Counts
    """The counts when they were last read or written."""


class WorkingSet:
    """Limit definitions stay cached for later batches. Orders and counts are read again for each."""

    def __init__(self) -> None:
        self.ledger = Ledger()
        self._tracked: dict[tuple[str, ...], list[_Tracked]] = {}
        self._limits_over: dict[ScopeFields, list[_Tracked]] = {}
        self._gates: dict[str, Gate] = {}
        self._quantities: dict[Order, int] = {}
        self._affected: list[_Tracked] = []

    @classmethod
    def take(cls, tx: Transaction) -> "WorkingSet":
        """Reuses the last batch's working set, if that batch finished and no limit has changed since."""
        revision, kept = tx.resources.memory.pop(cls, (None, None))
        return kept if isinstance(kept, cls) and revision == tx.revision(store.LIMITS) else cls()

    def put_back(self, tx: Transaction) -> None:
        if max([len(self._limits_over), *(gate.size for gate in self._gates.values())]) <= MAX_KEPT:
            tx.resources.memory[type(self)] = tx.revision(store.LIMITS), self

    def undo(self) -> None:
        """Forget what the gate has done since `read`."""
        self.ledger.notices.clear()
        for tracked in self._affected:
            store.set_counts(tracked.limit, tracked.counts)

    def gate(self, session: Session) -> Gate:
        """Each organisation has its own gate, because each sees different members."""
        directory = load_directory(session)
        gate = self._gates.setdefault(session.caller.organisation, Gate(directory, self.ledger))
        gate.use_directory(directory)
        return gate

    def read(self, session: Session, actions: Sequence[Action]) -> None:
        journal = Journal.of(session)
        orders = list(map(copy, journal.orders_named({action.id for action in actions})))
        self.ledger.orders = WorkingOrders(orders)
        self._quantities = {order: order.quantity for order in orders}

        all_fields = {order.terms.scope_fields for order in orders} | _scope_fields_of_adds(
            current_book(session), actions
        )
        if unknown := [scope_fields for scope_fields in all_fields if scope_fields not in self._limits_over]:
            self._look_up(session, unknown)
        self._affected = list(
            {tracked for scope_fields in all_fields for tracked in self._limits_over[scope_fields]}
        )
        current = journal.counts([tracked.key for tracked in self._affected])
        for tracked, counts in zip(self._affected, current, strict=True):
            if counts != tracked.counts:
                tracked.counts = counts or store.NOTHING_COUNTED[tracked.limit.limit_type]
                store.set_counts(tracked.limit, tracked.counts)

    def changes(self) -> Changes:
        """What the gate has done since `read`."""
        before, changes = self._quantities, Changes()
        changes.gone = [(order.terms.member, order.id) for order in before if not order.quantity]
        changes.orders = [order for order in self.ledger.orders if order.quantity != before.get(order)]
        for tracked in self._affected:
            if (counts := store.counts_of(tracked.limit)) != tracked.counts:
                changes.counts[tracked.key] = tracked.counts = counts
        return changes

    def _look_up(self, session: Session, all_fields: Sequence[ScopeFields]) -> None:
        scopes = {scope_fields: scopes_over(*scope_fields) for scope_fields in all_fields}
        new = {scope for own in scopes.values() for scope in own if scope not in self._tracked}
        self._tracked |= {scope: [] for scope in new}
        for limit_type in store.TABLES:
            for limit, _ in store.limits_at(session, limit_type, new):
                self.ledger.add_limit(limit)
                self._tracked[limit.scope].append(
                    _Tracked(limit, store.key_of(limit), store.counts_of(limit))
                )
        for scope_fields, own in scopes.items():
            self._limits_over[interned(scope_fields)] = [
                tracked for scope in own for tracked in self._tracked[scope]
            ]


def load_directory(session: Session) -> Directory:
    statuses, families = session.cached("members", _member_statuses)
    return Directory(
        members=statuses if session.caller.is_house else families.get(session.caller.organisation, {}),
        book=current_book(session),
        today=session.head.business_day,
        stopped_traders=session.cached(STOPS, stopped_traders),
        deactivated=session.cached(CONTRACTS, deactivated_contracts),
    )


def stopped_traders(session: Session) -> set[tuple[str, str]]:
    return {(row.member, row.trader) for row in session.rows(select(trader_stops))}


def deactivated_contracts(session: Session) -> set[tuple[str, str]]:
    return {(row.product, row.contract) for row in session.rows(select(contracts))}


def _scope_fields_of_adds(book: Book, actions: Sequence[Action]) -> set[ScopeFields]:
    all_fields: set[ScopeFields] = set()
    for each in actions:
        if each.action == "add" and each.member and each.trader and each.product and each.account:
            trader = book.trader(each.member, each.trader)
            if trader:
                all_fields.add(
                    (each.member, each.trader, trader.subgroup or "", each.product, each.account[0].upper())
                )
    return all_fields


def _member_statuses(session: Session) -> tuple[dict[str, MemberStatus], dict[str, dict[str, MemberStatus]]]:
    """The status of every member, and the same grouped by the organisation that sees it."""
    everyone: dict[str, MemberStatus] = {}
    families: dict[str, dict[str, MemberStatus]] = {}
    for member, clearer, status, delay_ms in session.rows(
        select(*members.c["id", "clearer", "status", "delay_ms"])
    ):
        everyone[member] = MemberStatus(status == "HALT", delay_ms)
        for viewer in filter(None, (member, clearer)):
            families.setdefault(viewer, {})[member] = everyone[member]
    return everyone, families
