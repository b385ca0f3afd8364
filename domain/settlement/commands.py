"""The house's commands on settlement prices."""

from typing import Annotated, Literal

from pydantic import Field

from domain.base import MAX_BATCH, Identifier, Input, Money, Reason
from domain.days import BusinessDay
from domain.default.commands import DefaultCommand
from domain.lists import AtMost
from domain.money import counted
from domain.settlement.prices import Contract


class SetSettlementContracts(DefaultCommand):
    """Replaces the list of contracts that get a settlement price. Days that have ended keep theirs."""

    type: Literal["set_settlement_contracts"] = "set_settlement_contracts"

    contracts: Annotated[list[Contract], AtMost(MAX_BATCH)]

    def describe(self) -> str:
        return f"List {counted(len(self.contracts), 'contract')} for settlement prices"


class HousePrice(Input):
    """Without `price`, the house takes its own price back."""

    product: Identifier
    contract: Identifier
    price: Money | None = None

    def __str__(self) -> str:
        price = "taken back" if self.price is None else f"at {self.price:f}"
        return f"{self.product} {self.contract} {price}"


class SetSettlementPrices(DefaultCommand):
    """The house's own prices, which prevail. This also imports those of flexible options."""

    type: Literal["set_settlement_prices"] = "set_settlement_prices"

    day: BusinessDay
    prices: Annotated[list[HousePrice], Field(min_length=1), AtMost(MAX_BATCH)]
    reason: Reason

    def describe(self) -> str:
        what = self.prices[0] if len(self.prices) == 1 else counted(len(self.prices), "price")
        return f"Set the settlement of {self.day}: {what} ({self.reason})"
