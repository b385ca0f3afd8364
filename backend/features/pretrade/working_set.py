"""Loads the limits, prices and orders that a batch can affect, and builds the gate for them."""

from collections.abc import Callable, Collection, Iterable, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.pretrade import store
from backend.features.pretrade.counting import recount
from backend.features.pretrade.directory import load_directory, overrides_in_force
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.journal_row import Counts
from backend.features.pretrade.order_set import OrderSet
from backend.features.prices import queries as prices
from domain.pretrade.actions import Action
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import Scope, order_scopes_over
from domain.pretrade.market import Market, Reference
from domain.pretrade.order_limits import Limit, OrderLimit
from domain.pretrade.orders import ScopeFields, Terms, interned
from domain.tsl.book import Book

MAX_KEPT = 300_000
"""With more cached entries than this, the working set is discarded after the batch."""

Entry = Terms | tuple[Any, ...]
"""An order's terms, or an add's member, trader, product and account."""


@dataclass(slots=True, eq=False)
class _Tracked:
    limit: Limit
    key: str
    counts: Counts
    """The counts when they were last read or written."""


class WorkingSet:
    """Limits stay cached for later batches, and their counts until another writer has changed any."""

    orders: OrderSet

    def __init__(self) -> None:
        self._start_afresh(frozenset())

    def _start_afresh(self, closing_only: Set[str]) -> None:
        self._closing_only = closing_only
        self.ledger = Ledger()
        self._book: Book | None = None
        self._tracked: dict[tuple[str, ...], list[_Tracked]] = {}
        self._limits_over: dict[Entry, list[_Tracked]] = {}
        self._priced: set[str] = set()
        self._gates: dict[str, Gate] = {}
        self._affected: set[_Tracked] = set()
        self._up_to_date: set[_Tracked] = set()
        self._last_counts: object = None

    @classmethod
    def take(cls, tx: Transaction) -> "WorkingSet":
        """Reuses the last batch's working set, if that batch finished and no limit has changed since."""
        revision, kept = tx.resources.memory.pop(cls, (None, None))
        return kept if isinstance(kept, cls) and revision == tx.revision(store.LIMITS) else cls()

    def put_back(self, tx: Transaction) -> None:
        self.ledger.notices.clear()
        self.ledger.traded.clear()
        if max([len(self._limits_over), *(gate.size for gate in self._gates.values())]) <= MAX_KEPT:
            tx.resources.memory[type(self)] = tx.revision(store.LIMITS), self

    def undo(self) -> None:
        """Forget what the gate has counted since `gate_for`."""
        for tracked in self._affected:
            store.set_counts(tracked.limit, tracked.counts)

    def gate_for(
        self, session: Session, actions: Sequence[Action], pause: Callable[[], None] = lambda: None
    ) -> Gate:
        """Each organisation has its own gate, because each sees different members."""
        directory = load_directory(session)
        if directory.closing_only != self._closing_only:
            self._start_afresh(directory.closing_only)
        gate = self._gates.setdefault(session.caller.organisation, Gate(directory, self.ledger))
        gate.use_directory(directory)
        self._affected = set()
        self.orders = OrderSet(session, actions, directory.members)
        self.ledger.orders = self.orders.store
        adds = [each for each in actions if each.action == "add"]
        terms = {order.terms for order in self.orders.orders}
        entries: list[Entry] = [
            *terms,
            *{(each.member, each.trader, each.product, each.account) for each in adds},
        ]
        self._read_limits(session, directory.book, entries, pause)
        if self._closing_only:
            self._count_closing(session, (_scope_fields(directory.book, each) for each in entries))
        gate.market = self._market(session, [*terms, *adds])
        gate.overrides = overrides_in_force(session, prices.clock_ms(session))
        return gate

    def changed_counts(self) -> dict[str, Counts | None]:
        changed: dict[str, Counts | None] = {}
        for tracked in self._affected:
            if (counts := tracked.limit.stored_counts()) != tracked.counts:
                changed[tracked.key] = tracked.counts = counts
        if changed:
            self._last_counts = changed
        return changed

    def _read_limits(
        self, session: Session, book: Book, entries: Collection[Entry], pause: Callable[[], None]
    ) -> None:
        if book is not self._book:
            # A trader may have changed its subgroup.
            self._book, self._limits_over = book, {}
        over = list(map(self._limits_over.get, entries))
        unknown = [each for each, limits in zip(entries, over, strict=True) if limits is None]
        for start in range(0, len(unknown), store.SLICE):
            some = unknown[start : start + store.SLICE]
            self._look_up(session, {each: _scope_fields(book, each) for each in some})
            over += map(self._limits_over.get, some)
            pause()
        self._affected = set(chain.from_iterable(filter(None, over)))
        journal = Journal.of(session)
        if journal.last_counts is not self._last_counts:
            self._last_counts, self._up_to_date = journal.last_counts, set()
        unread = list(self._affected - self._up_to_date)
        self._up_to_date.update(unread)
        for tracked, counts in zip(unread, journal.counts([each.key for each in unread]), strict=True):
            if counts != tracked.counts:
                tracked.counts = counts or store.NOTHING_COUNTED[tracked.limit.limit_type]
                store.set_counts(tracked.limit, tracked.counts)

    def _look_up(self, session: Session, entries: dict[Entry, ScopeFields | None]) -> None:
        scopes = {entry: order_scopes_over(*fields) if fields else [] for entry, fields in entries.items()}
        new = {scope for own in scopes.values() for scope in own if scope not in self._tracked}
        found: dict[tuple[str, ...], list[_Tracked]] = {scope: [] for scope in new}
        for limit_type in store.TABLES:
            for limit, _ in store.definitions_at(session, limit_type, new):
                self.ledger.add_limit(limit)
                if isinstance(limit, OrderLimit) and limit.needs_price:
                    self._priced.add(limit.scope.product)
                if store.has_counts(limit):
                    found[limit.scope].append(_Tracked(limit, store.key_of(limit), limit.stored_counts()))
        self._tracked |= found
        for entry, own in scopes.items():
            key = entry if isinstance(entry, Terms) else interned(entry)
            self._limits_over[key] = [tracked for scope in own for tracked in self._tracked[scope]]

    def _count_closing(self, session: Session, all_fields: Iterable[ScopeFields | None]) -> None:
        """These limits are not stored, so they are counted again for each batch."""
        own = (each for each in all_fields if each and each[0] in self._closing_only)
        scopes = {Scope(member, product, account) for member, _, _, product, account in own}
        recount(
            session,
            [self.ledger.closing.setdefault(each, OrderLimit(each, maxima=(0, 0))) for each in scopes],
        )

    def _market(self, session: Session, orders: Collection[Terms | Action]) -> Market:
        if not self._priced:
            return Market()
        named = {(each.product, each.contract) for each in orders}
        wanted = {
            prices.instrument(product, each)
            for product, contract in named
            if product and product in self._priced
            for each in (contract or "", "")
        }
        return Market(
            ((price.source, price.product, price.contract), Reference(Decimal(price.price), age_ms, stale))
            for price, age_ms, stale in prices.judged(session, prices.latest(session, wanted))
        )


def _scope_fields(book: Book, entry: Entry) -> ScopeFields | None:
    """None for an add that will be refused before any limit is asked."""
    if isinstance(entry, Terms):
        return entry.scope_fields
    member, trader, product, account = entry
    known = book.trader(member, trader) if all(entry) else None
    return (member, trader, known.subgroup or "", product, account[0].upper()) if known else None
