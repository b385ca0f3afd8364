"""The part of the orders and limits that a server has read, and the gate over it."""

from collections.abc import Sequence

from sqlalchemy import select

from backend.pretrade import bulk, store
from backend.pretrade.tables import book_limits, contracts, interval_limits, trader_stops
from backend.session import Session
from backend.tables import members
from backend.transaction import Transaction
from backend.tsl.journal import current_book
from domain.pretrade.actions import Action
from domain.pretrade.directory import Directory, Standing
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import Limit, scopes_over
from domain.pretrade.orders import Order
from domain.tsl.book import Book

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"

MAX_KEPT = 300_000
"""Orders, or kinds of order, beyond which a server drops its copy and reads afresh."""

# Member, trader, subgroup, product and account class: what decides the limits over an order.
Party = tuple[str, ...]


class Excerpt:
    """Grows by what each batch can touch, so the cost of a batch does not depend on the rest."""

    def __init__(self) -> None:
        self.ledger = Ledger()
        self._limits: dict[Party, list[Limit]] = {}
        self._gates: dict[str, Gate] = {}

    @classmethod
    def take(cls, tx: Transaction) -> "Excerpt":
        """What the last batch left, if it was committed and nothing else has written since."""
        revision, kept = tx.desk.memory.pop(store.LEDGER, (None, None))
        return kept if isinstance(kept, cls) and revision == tx.revision(store.LEDGER) else cls()

    def put_back(self, tx: Transaction) -> None:
        """Under a new revision, which reaches the database only with the changes."""
        revision = tx.touch(store.LEDGER)
        sizes = [
            len(self.ledger.orders.first),
            len(self._limits),
            *(gate.size for gate in self._gates.values()),
        ]
        if max(sizes) <= MAX_KEPT:
            tx.desk.memory[store.LEDGER] = revision, self

    def gate(self, session: Session) -> Gate:
        """The same gate for as long as nothing that it has looked up has changed."""
        directory, viewer = load_directory(session), session.caller.organisation
        if viewer not in self._gates or self._gates[viewer].directory != directory:
            self._gates[viewer] = Gate(directory, self.ledger)
        return self._gates[viewer]

    def read(self, session: Session, actions: Sequence[Action]) -> tuple[list[Order], set[Limit]]:
        """Read what is missing. Returns the orders and limits that the actions can change."""
        working, ids = self.ledger.orders, {action.id for action in actions}
        for order in store.orders_named(session, [id for id in ids if id not in working.first]):
            working.add(order)
        orders = working.among(ids)
        parties = {order.terms[:5] for order in orders} | _adding(current_book(session), actions)
        self._read_limits(session, [party for party in parties if party not in self._limits])
        return orders, {limit for party in parties for limit in self._limits[party]}

    def _read_limits(self, session: Session, parties: Sequence[Party]) -> None:
        intervals, books = self.ledger.intervals, self.ledger.books
        scopes = {party: scopes_over(*party) for party in parties}
        keys = {store.scope_key(scope) for own in scopes.values() for scope in own}
        # One that is already here has the same counts, and other parties hold on to it.
        for interval in map(store.interval_of, bulk.select_among(session, interval_limits, "scope", keys)):
            intervals.setdefault(interval.scope, interval)
        for book in map(store.book_of, bulk.select_among(session, book_limits, "scope", keys)):
            books.setdefault(book.scope, book)
        for party, own in scopes.items():
            self._limits[party] = [
                known[scope] for known in (intervals, books) for scope in own if scope in known
            ]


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


def _adding(book: Book, actions: Sequence[Action]) -> set[Party]:
    parties: set[Party] = set()
    for each in actions:
        if each.action == "add" and each.member and each.trader and each.product and each.account:
            trader = book.trader(each.member, each.trader)
            if trader:
                parties.add(
                    (each.member, each.trader, trader.subgroup or "", each.product, each.account[0].upper())
                )
    return parties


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
