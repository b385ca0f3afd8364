"""Builds a gate that knows just what some actions can touch, so its cost does not grow with the rest."""

from collections.abc import Iterable, Sequence

from sqlalchemy import select

from backend.pretrade import bulk, store
from backend.pretrade.tables import book_limits, contracts, interval_limits, trader_stops
from backend.session import Session
from backend.tables import members
from backend.tsl.journal import current_book
from domain.pretrade.actions import Action
from domain.pretrade.directory import Directory, Standing
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import scopes_over
from domain.pretrade.orders import Order
from domain.tsl.book import Book

STOPS, CONTRACTS = "pretrade_trader_stops", "pretrade_contracts"

_STANDINGS = select(members.c.id, members.c.clearer, members.c.status, members.c.delay_ms)
_FEW = 50


def load_gate(session: Session, actions: Sequence[Action]) -> Gate:
    book = current_book(session)
    orders = store.orders_named(session, {action.id for action in actions})
    keys = {
        store.scope_key(scope) for party in _parties(book, actions, orders) for scope in scopes_over(*party)
    }
    ledger = Ledger(
        orders,
        map(store.interval_of, bulk.select_among(session, interval_limits, "scope", keys)),
        map(store.book_of, bulk.select_among(session, book_limits, "scope", keys)),
    )
    named = {action.member for action in actions} | {action.counterparty for action in actions}
    directory = Directory(
        members=_standings(session, {*filter(None, named), *(order.terms.member for order in orders)}),
        book=book,
        today=session.head.business_day,
        stopped_traders=session.cached(STOPS, stopped_traders),
        deactivated=session.cached(CONTRACTS, deactivated_contracts),
    )
    return Gate(directory, ledger)


def stopped_traders(session: Session) -> set[tuple[str, str]]:
    return {(row.member, row.trader) for row in session.rows(select(trader_stops))}


def deactivated_contracts(session: Session) -> set[tuple[str, str]]:
    return {(row.product, row.contract) for row in session.rows(select(contracts))}


def _parties(book: Book, actions: Iterable[Action], orders: Iterable[Order]) -> set[tuple[str, ...]]:
    """Member, trader, subgroup, product and account class of each order, working or asked for."""
    parties: set[tuple[str, ...]] = {order.terms[:5] for order in orders}
    for each in actions:
        if each.action == "add" and each.member and each.trader and each.product and each.account:
            trader = book.trader(each.member, each.trader)
            if trader:
                parties.add(
                    (each.member, each.trader, trader.subgroup or "", each.product, each.account[0].upper())
                )
    return parties


def _standings(session: Session, named: set[str]) -> dict[str, Standing]:
    statement = _STANDINGS.where(members.c.id.in_(named)) if len(named) <= _FEW else _STANDINGS
    return {
        member: Standing(status == "HALT", delay_ms)
        for member, clearer, status, delay_ms in session.rows(statement)
        if session.caller.sees(member, clearer)
    }
