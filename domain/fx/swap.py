"""The daily swap adjustment, and who owes it after a late transfer."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Literal

from domain.base import Input, Model, Money, Total
from domain.calendar import add_business_days
from domain.days import BusinessDay
from domain.errors import Invalid
from domain.fx.market import Contract, DayPrices, SignedQuantity, gain, quote_currency
from domain.money import money

MAX_TRANSFER_DAYS = 2


class SwapAdjustment(Model):
    """The holder of `position` at the close of `day` receives `amount`, or pays it if it is negative."""

    contract: str
    day: date
    booked_on: date
    position: int
    settlement: Money
    reopening: Money
    amount: Total
    currency: str


class Transfer(Input):
    """A trade that moved from one CM to another. A buy is a positive `position`."""

    contract: Contract
    position: SignedQuantity
    trade_day: BusinessDay
    transfer_day: BusinessDay


class TransferSettlement(Model):
    """`payer` owes `amount` to the other CM. The giver is the CM that had the trade first."""

    payer: Literal["giver", "taker"] | None
    amount: Total
    currency: str
    days: list[SwapAdjustment]

    def describe(self) -> str:
        if self.payer is None:
            return "Neither CM owes the other anything."
        payer, payee = (
            ("gave the trade up", "took it") if self.payer == "giver" else ("took the trade", "gave it up")
        )
        return f"The CM that {payer} pays {money(self.amount, self.currency)} to the CM that {payee}."


def swap_adjustment(contract: str, day: date, position: int, prices: DayPrices | None) -> SwapAdjustment:
    if prices is None or prices.settlement is None or prices.reopening is None:
        missing = "reopening" if prices and prices.settlement else "settlement"
        raise Invalid("missing_price", f"There is no {missing} price of {contract} for {day}.", field="day")
    return SwapAdjustment(
        contract=contract,
        day=day,
        booked_on=add_business_days(day, 1),
        position=position,
        settlement=prices.settlement,
        reopening=prices.reopening,
        amount=gain(position, bought_at=prices.reopening, sold_at=prices.settlement),
        currency=quote_currency(contract),
    )


def settle_transfer(transfer: Transfer, prices: Mapping[date, DayPrices]) -> TransferSettlement:
    """The giver was booked the adjustments of every close before the transfer, and passes them on."""
    possible = [add_business_days(transfer.trade_day, late) for late in range(MAX_TRANSFER_DAYS + 1)]
    if transfer.transfer_day not in possible:
        raise Invalid(
            "transfer_too_late" if transfer.transfer_day > possible[0] else "transfer_before_trade",
            f"A trade of {possible[0]} can be transferred from that day until {possible[-1]}.",
            field="transfer_day",
            limit=str(possible[-1]),
            actual=str(transfer.transfer_day),
        )
    days = [
        swap_adjustment(transfer.contract, day, transfer.position, prices.get(day))
        for day in possible
        if day < transfer.transfer_day
    ]
    booked = sum((day.amount for day in days), Decimal("0.00"))
    return TransferSettlement(
        payer=None if not booked else "giver" if booked > 0 else "taker",
        amount=abs(booked),
        currency=quote_currency(transfer.contract),
        days=days,
    )
