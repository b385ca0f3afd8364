"""What the gate must know of parties and products, and the checks that need nothing else."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Protocol

from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.orders import ACCOUNT_CLASSES, Order


class Standing(NamedTuple):
    halted: bool
    delay_ms: int


class Trader(Protocol):
    @property
    def subgroup(self) -> str | None: ...
    @property
    def enabled(self) -> bool: ...


@dataclass(slots=True)
class Directory:
    members: Mapping[str, Standing]
    """Only those in the caller's view: to it, the others do not exist."""
    traders: Mapping[tuple[str, str], Trader]
    is_option: Mapping[str, bool]
    """Has every product."""
    size_limit: Callable[[str, str, str, str], int | None]
    """The effective TSL of a member's trader, a product and a type."""
    today: date
    """The business day."""
    stopped_traders: Container[tuple[str, str]] = ()
    deactivated: Container[tuple[str, str]] = ()
    """Product and contract. An empty contract stands for all of the product's."""

    def standing(self, member: str) -> Standing:
        standing = self.members.get(member)
        if standing is None:
            raise Refused("unknown_member", f"there is no member {member}")
        return standing

    def trader(self, member: str, trader: str) -> Trader:
        found = self.traders.get((member, trader))
        if found is None:
            raise Refused("unknown_trader", f"{member} has no trader {trader}")
        return found

    def product(self, product: str) -> bool:
        """Whether a product is an option."""
        is_option = self.is_option.get(product)
        if is_option is None:
            raise Refused("unknown_product", f"there is no product {product}")
        return is_option

    def draft(self, action: Action, now_ms: int) -> Order:
        """The order that an add describes, with no quantity working yet."""
        member, trader, product = action.member, action.trader, action.product
        account, side = action.account, action.side
        if not (member and trader and product and account and side and action.quantity):
            raise incomplete(action, "member", "trader", "product", "account", "side", "quantity")
        self.standing(member)
        found = self.trader(member, trader)
        is_option = self.product(product)
        account = account[0].upper()
        if account not in ACCOUNT_CLASSES:
            raise Refused("unknown_account", "an account starts with A, P or M")
        put_call = action.put_call if is_option else ""
        if put_call is None:
            raise Refused("invalid", f"{product} is an option, so add needs put_call")
        tsl_type = action.tsl_type or "on_book"
        kind = "off_book" if tsl_type == "tes" else "order"
        order = Order(
            action.id, member, trader, found.subgroup or "", product, account, side, 0, put_call, tsl_type,
            kind, now_ms,
        )  # fmt: skip
        if action.kind or action.contract or action.validity or action.persistent is False or action.counterparty:
            self._add_terms(order, action)
        return order

    def check_may_trade(self, order: Order) -> int:
        """Refuse a halted member, a stopped trader or a dead contract. Returns the member's delay."""
        halted, delay_ms = self.members[order.member]
        if halted:
            raise is_halted(order.member)
        self.check_trader(order.member, order.trader)
        if self.deactivated:
            self.check_contract(order)
        return delay_ms

    def check_trader(self, member: str, trader: str) -> None:
        if (member, trader) in self.stopped_traders:
            raise Refused("trader_stopped", f"{member} trader {trader} is stopped")
        if not self.trader(member, trader).enabled:
            raise Refused("trader_disabled", f"{member} trader {trader} is not enabled for trading")

    def check_contract(self, order: Order) -> None:
        for contract in ("", order.contract):
            if (order.product, contract) in self.deactivated:
                raise Refused("contract_deactivated", f"{order.product} {contract}".strip() + " is deactivated")

    def check_size(self, member: str, trader: str, order: Order, quantity: int) -> None:
        limit = self.size_limit(member, trader, order.product, order.tsl_type)
        if limit is not None and quantity > limit:
            message = f"{quantity:,} is above {trader}'s {order.tsl_type} TSL of {limit:,} in {order.product}"
            raise Refused("tsl", message, limit, quantity)

    def _add_terms(self, order: Order, action: Action) -> None:
        """The fields that a plain day order leaves out."""
        order.kind = action.kind or order.kind
        if order.kind in ("off_book", "block_auction"):
            order.tsl_type = "tes"
        elif order.tsl_type == "tes":
            raise Refused("invalid", f"tsl_type tes is for off-book trades, not for kind {order.kind}")
        order.contract = action.contract or ""
        order.good_for_day = action.validity != "until_cancelled"
        order.persistent = order.kind != "quote" and action.persistent is not False
        if order.kind == "quote" and action.persistent:
            raise Refused("invalid", "a quote cannot be persistent")
        if not order.good_for_day and not (order.kind == "order" and order.persistent):
            raise Refused("invalid", "only a persistent order can be valid until cancelled")
        if action.counterparty:
            self.standing(action.counterparty)
            order.counterparty = action.counterparty


def is_halted(member: str) -> Refused:
    return Refused("halted", f"{member} is halted")
