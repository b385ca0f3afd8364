"""The orders and limits that some actions can touch, and the gate over them."""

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
from domain.pretrade.directory import Directory, Standing
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import Limit, scopes_over
from domain.pretrade.orders import Order, Placing, WorkingOrders, interned
from domain.tsl.book import Book

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"

MAX_KEPT = 300_000
"""Kinds of order beyond which a server forgets what it has looked up."""


@dataclass(slots=True, eq=False)
class _Tracked:
    limit: Limit
    key: str
    counts: Counts
    """As they were when they were last read or written."""


class WorkingSet:
    """A working copy. What it has looked up serves later batches; orders and counts are read for each."""

    def __init__(self) -> None:
        self.ledger = Ledger()
        self._tracked: dict[tuple[str, ...], list[_Tracked]] = {}
        self._over: dict[Placing, list[_Tracked]] = {}
        self._gates: dict[str, Gate] = {}
        self._quantities: dict[Order, int] = {}
        self._in_reach: list[_Tracked] = []

    @classmethod
    def take(cls, tx: Transaction) -> "WorkingSet":
        """What the last batch left, if it ran to its end and no limit has been set or deleted since."""
        revision, kept = tx.resources.memory.pop(cls, (None, None))
        return kept if isinstance(kept, cls) and revision == tx.revision(store.LIMITS) else cls()

    def put_back(self, tx: Transaction) -> None:
        if max([len(self._over), *(gate.size for gate in self._gates.values())]) <= MAX_KEPT:
            tx.resources.memory[type(self)] = tx.revision(store.LIMITS), self

    def undo(self) -> None:
        """Forget what the gate has done since `read`."""
        self.ledger.notices.clear()
        for tracked in self._in_reach:
            store.set_counts(tracked.limit, tracked.counts)

    def gate(self, session: Session) -> Gate:
        """One for each organisation, since each sees other members."""
        directory = load_directory(session)
        gate = self._gates.setdefault(session.caller.organisation, Gate(directory, self.ledger))
        gate.follow(directory)
        return gate

    def read(self, session: Session, actions: Sequence[Action]) -> None:
        journal = Journal.of(session)
        orders = list(map(copy, journal.orders_named({action.id for action in actions})))
        self.ledger.orders = WorkingOrders(orders)
        self._quantities = {order: order.quantity for order in orders}

        placings = {order.terms.placing for order in orders} | _adding(current_book(session), actions)
        if unknown := [placing for placing in placings if placing not in self._over]:
            self._look_up(session, unknown)
        self._in_reach = list({tracked for placing in placings for tracked in self._over[placing]})
        current = journal.counts([tracked.key for tracked in self._in_reach])
        for tracked, counts in zip(self._in_reach, current, strict=True):
            if counts != tracked.counts:
                tracked.counts = counts or store.NOTHING_COUNTED[tracked.limit.limit_type]
                store.set_counts(tracked.limit, tracked.counts)

    def changes(self) -> Changes:
        """What the gate has done since `read`."""
        before, changes = self._quantities, Changes()
        changes.gone = [(order.terms.member, order.id) for order in before if not order.quantity]
        changes.orders = [order for order in self.ledger.orders if order.quantity != before.get(order)]
        for tracked in self._in_reach:
            if (counts := store.counts_of(tracked.limit)) != tracked.counts:
                changes.counts[tracked.key] = tracked.counts = counts
        return changes

    def _look_up(self, session: Session, placings: Sequence[Placing]) -> None:
        scopes = {placing: scopes_over(*placing) for placing in placings}
        new = {scope for own in scopes.values() for scope in own if scope not in self._tracked}
        self._tracked |= {scope: [] for scope in new}
        for limit_type in store.TABLES:
            for limit, _ in store.limits_at(session, limit_type, new):
                self.ledger.add_limit(limit)
                self._tracked[limit.scope].append(
                    _Tracked(limit, store.key_of(limit), store.counts_of(limit))
                )
        for placing, own in scopes.items():
            self._over[interned(placing)] = [tracked for scope in own for tracked in self._tracked[scope]]


def load_directory(session: Session) -> Directory:
    standings, families = session.cached("members", _standings)
    return Directory(
        members=standings if session.caller.is_house else families.get(session.caller.organisation, {}),
        book=current_book(session),
        today=session.head.business_day,
        stopped_traders=session.cached(STOPS, stopped_traders),
        deactivated=session.cached(CONTRACTS, deactivated_contracts),
    )


def stopped_traders(session: Session) -> set[tuple[str, str]]:
    return {(row.member, row.trader) for row in session.rows(select(trader_stops))}


def deactivated_contracts(session: Session) -> set[tuple[str, str]]:
    return {(row.product, row.contract) for row in session.rows(select(contracts))}


def _adding(book: Book, actions: Sequence[Action]) -> set[Placing]:
    placings: set[Placing] = set()
    for each in actions:
        if each.action == "add" and each.member and each.trader and each.product and each.account:
            trader = book.trader(each.member, each.trader)
            if trader:
                placings.add(
                    (each.member, each.trader, trader.subgroup or "", each.product, each.account[0].upper())
                )
    return placings


def _standings(session: Session) -> tuple[dict[str, Standing], dict[str, dict[str, Standing]]]:
    """Of all members, and of those that each member sees."""
    everyone: dict[str, Standing] = {}
    families: dict[str, dict[str, Standing]] = {}
    for member, clearer, status, delay_ms in session.rows(
        select(*members.c["id", "clearer", "status", "delay_ms"])
    ):
        everyone[member] = Standing(status == "HALT", delay_ms)
        for viewer in filter(None, (member, clearer)):
            families.setdefault(viewer, {})[member] = everyone[member]
    return everyone, families
