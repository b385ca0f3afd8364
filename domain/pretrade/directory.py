"""The gate's reference data on members, traders and products, and the checks that use only that data."""

from collections.abc import Container, Mapping, Set
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.orders import ACCOUNT_CLASSES, IN_THE_BOOK, Cause, Terms
from domain.tsl.book import Book
from domain.tsl.edits import Product, Trader, TslType


class MemberStatus(NamedTuple):
    halted: bool
    delay_ms: int
    clearer: str | None = None


class Sweep(NamedTuple):
    """The last time that all orders of a member or of a trader were deleted."""

    tick: int
    cause: Cause


class OwnSizeLimit(Refused):
    """Refused by a TSL that the member has set for itself, and that is hidden from its CM."""


def as_seen_by_clearer(member: str, quantity: int | None) -> Refused:
    return Refused("tsl", f"{quantity:,} is above a TSL that {member} has set for itself", None, quantity)


@dataclass(slots=True)
class Directory:
    """A snapshot: nothing in it may change while a gate uses it."""

    members: Mapping[str, MemberStatus]
    """Only the members that the caller may see. The others are reported as unknown."""
    book: Book
    """Traders, products and TSLs."""
    today: date
    """The business day."""
    stopped_traders: Container[tuple[str, str]] = ()
    deactivated: Container[tuple[str, str]] = ()
    """Product and contract. An empty contract stands for all of the product's."""
    caps_only: Container[str] = ()
    """The clients of a CM that makes a dry run. Their own TSLs are hidden from it and not checked."""
    closing_only: Set[str] = frozenset()
    """Members that may only reduce their positions."""
    sweeps: Mapping[tuple[str, str], Sweep] = field(default_factory=dict)
    """By member and trader. An empty trader stands for all of the member's."""

    def has_same_rules(self, other: "Directory") -> bool:
        """Whether an order's terms pass or fail alike, for a member whose status is the same."""
        own = self.stopped_traders, self.deactivated, self.caps_only
        return self.book is other.book and own == (other.stopped_traders, other.deactivated, other.caps_only)

    def status_of(self, member: str) -> MemberStatus:
        status = self.members.get(member)
        if status is None:
            raise Refused("unknown_member", f"there is no member {member}")
        return status

    def trader(self, member: str, trader: str) -> Trader:
        found = self.book.trader(member, trader)
        if found is None:
            raise Refused("unknown_trader", f"{member} has no trader {trader}")
        return found

    def product(self, product: str) -> Product:
        found = self.book.products.get(product)
        if found is None:
            raise Refused("unknown_product", f"there is no product {product}")
        return found

    def terms(self, action: Action) -> Terms:
        """The terms of the order that an add describes."""
        member, trader, product = action.member, action.trader, action.product
        if not (member and trader and product and action.account and action.side and action.quantity):
            raise incomplete(action, "member", "trader", "product", "account", "side", "quantity")
        self.status_of(member)
        subgroup = self.trader(member, trader).subgroup or ""
        put_call = action.put_call if self.product(product).kind == "option" else ""
        if put_call is None:
            raise Refused("invalid", f"{product} is an option, so add needs put_call")
        account = action.account[0].upper()
        if account not in ACCOUNT_CLASSES:
            raise Refused("unknown_account", "an account starts with A, P or M")
        if action.counterparty:
            self.status_of(action.counterparty)
        kind, tsl_type = _kind_and_type(action)
        good_for_day, persistent = _lifetime(action, kind)
        return Terms(
            member, trader, subgroup, product, account, action.side, put_call, tsl_type, kind,
            action.contract or "", good_for_day, persistent, action.counterparty or "", "",
            action.account, action.gateway or "", action.legs or (), bool(action.observed),
        )  # fmt: skip

    def check_may_trade(self, terms: Terms) -> int:
        """Refuse a halted member, a stopped trader or a deactivated contract. Returns the delay in ms."""
        halted, delay_ms, _ = self.members[terms.member]
        if halted:
            raise is_halted(terms.member)
        self.check_trader(terms.member, terms.trader)
        if self.deactivated:
            self.check_contract(terms)
        return delay_ms

    def check_trader(self, member: str, trader: str) -> None:
        if (member, trader) in self.stopped_traders:
            raise Refused("trader_stopped", f"{member} trader {trader} is stopped")
        if not self.trader(member, trader).enabled:
            raise Refused("trader_disabled", f"{member} trader {trader} is not enabled for trading")

    def check_contract(self, terms: Terms) -> None:
        for contract in ("", terms.contract, *terms.legs):
            if (terms.product, contract) in self.deactivated:
                raise Refused(
                    "contract_deactivated", f"{terms.product} {contract}".strip() + " is deactivated"
                )

    def swept_since(self, terms: Terms, tick: int) -> Cause | None:
        """What would have deleted an order that was working in this tick."""
        for trader in ("", terms.trader):
            if (sweep := self.sweeps.get((terms.member, trader))) and sweep.tick > tick:
                return sweep.cause
        return None

    def stopped_by(self, terms: Terms) -> Cause | None:
        if self.members[terms.member].halted:
            return "halt"
        return "trader_stop" if (terms.member, terms.trader) in self.stopped_traders else None

    def size_limit(self, member: str, trader: str, terms: Terms) -> int | None:
        if member in self.caps_only:
            return self._cap(member, terms)
        return self.book.limit(member, trader, terms.product, terms.tsl_type)

    def check_size(self, member: str, trader: str, terms: Terms, quantity: int) -> None:
        limit = self.size_limit(member, trader, terms)
        if limit is not None and quantity > limit:
            message = f"{quantity:,} is above {trader}'s {terms.tsl_type} TSL of {limit:,} in {terms.product}"
            refused = Refused if limit == self._cap(member, terms) else OwnSizeLimit
            raise refused("tsl", message, limit, quantity)

    def _cap(self, member: str, terms: Terms) -> int | None:
        return self.book.cap(member, terms.product, terms.tsl_type)


def _kind_and_type(action: Action) -> tuple[str, TslType]:
    kind = action.kind or ("off_book" if action.tsl_type == "tes" else "order")
    if kind not in IN_THE_BOOK:
        return kind, "tes"
    if action.tsl_type == "tes":
        raise Refused("invalid", f"tsl_type tes is for off-book trades, not for kind {kind}")
    return kind, action.tsl_type or "on_book"


def _lifetime(action: Action, kind: str) -> tuple[bool, bool]:
    """Whether an entry is good for the day only, and whether it outlasts a market reset."""
    if kind == "quote" and action.persistent:
        raise Refused("invalid", "a quote cannot be persistent")
    if (
        kind == "order"
        and action.persistent is False
        and (action.legs or action.tsl_type == "calendar_spread")
    ):
        raise Refused("invalid", "a spread or a strategy cannot be non-persistent")
    good_for_day = action.validity != "until_cancelled"
    persistent = kind != "quote" and action.persistent is not False
    if not good_for_day and not (kind == "order" and persistent):
        raise Refused("invalid", "only a persistent order can be valid until cancelled")
    return good_for_day, persistent


def is_halted(member: str) -> Refused:
    return Refused("halted", f"{member} is halted")
