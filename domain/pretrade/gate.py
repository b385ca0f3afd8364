"""Decides each action. Checks run in one order: known parties, halt, TSL, interval, book, order limits."""

from math import nan
from typing import Any

from domain.pretrade import clearing, venue_reports
from domain.pretrade.actions import Action, Price, Refused, incomplete
from domain.pretrade.controls import Override, Proposal, same_price
from domain.pretrade.directory import Directory, is_halted
from domain.pretrade.ledger import Ledger
from domain.pretrade.market import Market
from domain.pretrade.notices import Observed, OverrideUsed
from domain.pretrade.orders import DELETED_ON_HALT, Order, Terms, interned, shared
from domain.pretrade.precheck import Precheck, precheck, price_key
from domain.pretrade.venue_reports import REPORTS, set_quantity, unknown_order


class Gate:
    def __init__(self, directory: Directory, ledger: Ledger) -> None:
        self.directory = directory
        self.ledger = ledger
        self.market = Market()
        self.overrides: list[Override] = []
        """Those that have not lapsed. The gate removes each one that it uses."""
        # By the fields of an add other than ID, quantity and price, and by terms for a modify.
        self._for_adds: dict[tuple[Any, ...], Precheck] = {}
        self._for_terms: dict[Terms, Precheck] = {}

    @property
    def size(self) -> int:
        """The number of cached entries."""
        return max(len(self._for_adds), len(self._for_terms)) + len(self.ledger.known_terms)

    def use_directory(self, directory: Directory) -> None:
        """Switch to a newer directory. If only members' statuses changed, keep the cache for the others."""
        old, self.directory = self.directory, directory
        if not old.has_same_rules(directory):
            self._for_adds, self._for_terms = {}, {}
        elif old.members is not directory.members and old.members != directory.members:
            same = {
                member for member, status in old.members.items() if status == directory.members.get(member)
            }
            self._for_adds = {key: each for key, each in self._for_adds.items() if key[0] in same}
            self._for_terms = {key: each for key, each in self._for_terms.items() if key.member in same}

    def submit(self, action: Action, now_ms: int) -> int:
        """Apply an action and return the delay that goes with it, or raise `Refused`."""
        verb = action.action
        if verb == "add":
            return self._observe_add(action, now_ms) if action.observed else self._add(action, now_ms)
        if verb == "modify":
            return self._modify(action, now_ms)
        if report := REPORTS.get(verb):
            if verb == "fill" and not action.quantity:
                raise incomplete(action, "quantity")
            report(self.directory, self.ledger, self.find(action), action)
        else:
            clearing.submit(self.directory, self.ledger.orders, action, now_ms)
        return 0

    def find(self, action: Action) -> Order:
        """The order that an action is about, which may have ended."""
        orders, in_view, member = self.ledger.orders, self.directory.members, action.member or ""
        if member in in_view and (order := orders.working.get(action.id, member)):
            return order
        found = orders.candidates(action, in_view)
        if len(found) == 1:
            return found[0]
        if found and (not found[0].ended or action.action not in ("modify", "cancel")):
            raise Refused("ambiguous_order", f"several members have an order {action.id}: name the member")
        if member:
            self.directory.status_of(member)
        raise unknown_order(action)

    def proposal(self, terms: Terms, quantity: int, more: int, price: Price | None) -> Proposal:
        directory = self.directory
        reference = self.market.reference(price_key(directory, terms))
        clearer = directory.members[terms.member].clearer
        return Proposal(terms, quantity, more, price, directory.product(terms.product), reference, clearer)

    def _add(self, action: Action, now_ms: int) -> int:
        key = (
            action.member, action.trader, action.product, action.account, action.side, action.tsl_type,
            action.put_call, action.kind, action.contract, action.validity, action.persistent,
            action.counterparty, action.gateway, action.legs, action.observed,
        )  # fmt: skip
        quantity, known = action.quantity or 0, self._for_adds.get(key)
        if known is None or not quantity:
            known = self._for_adds[interned(key)] = self._precheck(shared(self.directory.terms(action)))
        terms, orders, id = known.terms, self.ledger.orders, action.id
        is_unique = id not in orders.working.first and id not in orders.ended.first
        if not is_unique:
            orders.check_free(id, terms.member)
        if known.size_limit is not None and quantity > known.size_limit:
            self.directory.check_size(terms.member, terms.trader, terms, quantity)
        order = Order(id, terms, quantity, now_ms, action.price)
        self._admit(order, known, quantity, quantity, action.price, now_ms)
        if is_unique:
            orders.working.first[id] = order
        else:
            orders.working.add(order)
        return known.delay_ms

    def _observe_add(self, action: Action, now_ms: int) -> int:
        terms = shared(self.directory.terms(action))
        self.ledger.orders.check_free(action.id, terms.member)
        try:
            return self._add(action, now_ms)
        except Refused as refused:
            order = Order(action.id, terms, 0, now_ms, action.price)
            self.ledger.orders.working.add(order)
            self._record(order, action.quantity or 0, refused, now_ms)
        if terms.gateway and terms.kind in DELETED_ON_HALT and (cause := self.directory.stopped_by(terms)):
            venue_reports.delete_at_once(self.ledger, order, cause)
        return 0

    def _modify(self, action: Action, now_ms: int) -> int:
        if not action.quantity and action.total_quantity is None:
            raise incomplete(action, "quantity")
        # A halt has deleted the order, and is the better answer than "unknown order".
        if action.member and self.directory.status_of(action.member).halted and not action.observed:
            raise is_halted(action.member)
        order, orders = self.find(action), self.ledger.orders
        if order.ended and not action.observed:
            raise unknown_order(action)
        _check_same_terms(order.terms, action)
        if renamed := action.new_id if action.new_id != order.id else None:
            orders.check_free(renamed, order.terms.member)
        quantity, price = modified(order, action)
        former, delay_ms = (order.id, order.quantity, order.price), 0
        try:
            delay_ms = self._admit_modify(order, action, quantity, price, now_ms)
        except Refused as refused:
            if not action.observed:
                raise
            self._record(order, quantity, refused, now_ms)
        order.price, order.former = price, former
        if renamed:
            orders.rename(order, renamed)
        if order.ended and order.ended.cause == "filled":
            venue_reports.work_again(self.directory, self.ledger, order)
        return delay_ms

    def _admit_modify(
        self, order: Order, action: Action, quantity: int, price: Price | None, now_ms: int
    ) -> int:
        terms, directory = order.terms, self.directory
        known = self._for_terms.get(terms) or self._precheck(terms)
        trader = action.trader or terms.trader
        if trader != terms.trader:
            directory.check_trader(terms.member, trader)
        if trader != terms.trader or (known.size_limit is not None and quantity > known.size_limit):
            directory.check_size(terms.member, trader, terms, quantity)
        if order.ended or only_lowers(order, quantity, price):
            self.ledger.count_transaction(order, quantity, now_ms)
            set_quantity(self.ledger, order, quantity)
        else:
            self._admit(order, known, quantity, quantity - order.quantity, price, now_ms)
            order.quantity = quantity
        return known.delay_ms

    def _precheck(self, terms: Terms) -> Precheck:
        known = self._for_terms[terms] = precheck(self.directory, terms, self.ledger.covering(terms))
        return known

    def _admit(
        self, order: Order, known: Precheck, quantity: int, more: int, price: Price | None, now_ms: int
    ) -> None:
        """Count an add or a modify, or refuse it. Floats settle the prices that are clearly within limits."""
        bounds, is_clear = known.bounds, True
        if bounds is not None:
            low, reference, high = self.market.bands.get(bounds) or self.market.band(bounds)
            try:
                own = reference if price is None else float(price)
            except ValueError:
                own = nan
            is_clear = low < own < high and abs(own * quantity) < bounds.max_points
        if not (is_clear and known.covering.count_if_within_limits(quantity, more, now_ms)):
            self._admit_exactly(order, quantity, more, price, now_ms)

    def _admit_exactly(
        self, order: Order, quantity: int, more: int, price: Price | None, now_ms: int
    ) -> None:
        ledger = self.ledger
        ledger.check(order, quantity, more, now_ms)
        if limits := ledger.covering(order.terms).order_limits:
            proposal = self.proposal(order.terms, quantity, more, price)
            for override, refused in proposal.overrides_for(
                proposal.objections(limits), self.overrides
            ).items():
                self.overrides.remove(override)
                ledger.notices.append(OverrideUsed(override.id, order, quantity, refused))
        ledger.count_transaction(order, quantity, now_ms)
        ledger.count_working(order, more)

    def _record(self, order: Order, quantity: int, refused: Refused, now_ms: int) -> None:
        """Count what has happened at the venue, although it would have been refused."""
        self.ledger.notices.append(Observed(order, refused.with_traceback(None)))
        self.ledger.count_transaction(order, quantity, now_ms)
        set_quantity(self.ledger, order, quantity)


def modified(order: Order, action: Action) -> tuple[int, Price | None]:
    """The working quantity and the price that a modify asks for."""
    total = action.total_quantity if action.action == "modify" else None
    quantity = action.quantity or 0 if total is None else max(total - order.filled, 0)
    return quantity, order.price if action.price is None else action.price


def only_lowers(order: Order, quantity: int, price: Price | None) -> bool:
    return not quantity or (quantity < order.quantity and same_price(price, order.price))


def _check_same_terms(terms: Terms, action: Action) -> None:
    """The terms decide which limits cover the order, so they cannot change."""
    if terms.kind == "give_up":
        raise Refused("order_mismatch", f"{action.id} is a give-up: cancel it and give up again")
    if (
        (action.product and action.product != terms.product)
        or (action.side and action.side != terms.side)
        or (action.account and action.account[0].upper() != terms.account)
        or (action.put_call and terms.put_call and action.put_call != terms.put_call)
    ):
        was = " ".join(filter(None, (terms.side, terms.product, terms.put_call)))
        message = (
            f"a modify changes only quantity and price: {action.id} is a {was} in account {terms.account}"
        )
        raise Refused("order_mismatch", message)
