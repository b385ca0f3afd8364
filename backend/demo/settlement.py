"""Settlement prices in the `default` scenario: each source once, and a price that is missing."""

from datetime import date, timedelta
from decimal import Decimal

from backend.demo.seeding import Seeding
from backend.features.prices.feed import take_prices
from domain.calendar import add_business_days, business_day
from domain.prices.models import PriceBatch, PriceUpdate
from domain.settlement.commands import HousePrice, SetSettlementContracts, SetSettlementPrices
from domain.settlement.prices import FLEXIBLE, Contract

# Product, contract, class, days to expiry, the feed's price, and its age in seconds at the reference time.
_CONTRACTS = [
    ("FESX", "NEAR", "index", 20, "5200", 4),
    ("FESX", "FLEX", FLEXIBLE, 50, None, 0),
    ("FESX", "FAR", "index", 110, "5245", 21),
    ("FDAX", "NEAR", "index", 20, "21400", 2),
    ("FDAX", "FAR", "index", 110, "21020", 900),
    ("FGBL", "NEAR", "fixed_income", 12, "127.46", 1),
    ("FGBL", "FAR", "fixed_income", 103, "126.10", 3_000),
]
TODAY = {"FESX": "5050", "FDAX": "21500", "FGBL": "127.50"}


def seed_settlement(seeding: Seeding) -> None:
    today = business_day(seeding.start)
    previous = add_business_days(today, -1)
    contracts, ticks = [], []
    for product, name, kind, days, price, age in _CONTRACTS:
        contracts.append(_contract(product, name, kind, today + timedelta(days=days)))
        if price and (due := contracts[-1].reference_time(previous)):
            at = due - timedelta(seconds=age)
            ticks.append(PriceUpdate(product=product, contract=name, price=Decimal(price), at=at))
    ticks += [
        PriceUpdate(product=product, contract="NEAR", price=Decimal(price), at=seeding.start)
        for product, price in TODAY.items()
    ]
    seeding.run(SetSettlementContracts(contracts=contracts), user="ops1")
    take_prices(seeding.tx, PriceBatch(items=ticks))
    own = HousePrice(product="FDAX", contract="FAR", price=Decimal("21510.5"))
    seeding.run(SetSettlementPrices(day=previous, prices=[own], reason="The feed was stale"), user="ops1")


def _contract(product: str, name: str, kind: str, expiry: date) -> Contract:
    return Contract.model_validate({"product": product, "contract": name, "class": kind, "expiry": expiry})
