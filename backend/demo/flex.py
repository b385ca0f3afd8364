"""Flexible contracts for the demo: NOVLO holds two, has a third to confirm, and waits for a fourth."""

from datetime import date
from typing import Any

from backend.demo.seeding import Seeding
from domain.calendar import add_business_days, business_day
from domain.flex.commands import ConfirmFlexTrade, EnterFlexTrade, SetFlexProducts
from domain.tsl.commands import SetProduct

_PRODUCTS: list[dict[str, Any]] = [
    {"product": "FESX", "kind": "future", "underlying": "index", "size": 10},
    {"product": "FDAX", "kind": "future", "underlying": "index", "size": 25},
    {"product": "OESX", "kind": "option", "underlying": "index", "size": 10, "highest_strike": 8_000},
    {"product": "OGBL", "kind": "option", "underlying": "bond", "size": 1_000, "highest_strike": 150},
    {"product": "SAP", "kind": "option", "underlying": "share", "size": 100, "highest_strike": 300}
    | {"fee": "0.20", "fee_cap": 400},
]
_SAP_CALL = {"product": "SAP", "style": "american", "put_call": "call", "strike": "212.5"}
_INDEX_PUT = {"product": "OESX", "style": "european", "put_call": "put", "strike": "4875"}


def seed_flex(seeding: Seeding) -> None:
    today = business_day(seeding.start)

    def trade(buyer: str, seller: str, quantity: int, last_day: date, **terms: str) -> None:
        series = {"last_day": last_day, "settlement": "cash", **terms}
        parties = {"member": buyer, "trader": "TRD001", "account": "A1", "seller": seller}
        seeding.run(EnterFlexTrade.model_validate(parties | {"series": series, "quantity": quantity}))

    seeding.run(SetProduct(product="SAP", product_group="SHARE_OPTIONS", kind="option"))
    products = [each | {"last_expiry": add_business_days(today, 500)} for each in _PRODUCTS]
    seeding.run(SetFlexProducts.model_validate({"products": products}))
    trade("NOVLO", "KITPA", 2_500, add_business_days(today, 52), **_SAP_CALL)
    trade("ORBAM", "NOVLO", 500, add_business_days(today, 52), **_SAP_CALL)
    for part in "NOVLO-1-S1", "ORBAM-1-S1":
        seeding.run(ConfirmFlexTrade(part=part, trader="TRD002", account="P1"))
    trade("NOVLO", "ORBAM", 300, add_business_days(today, 20), product="FDAX")
    trade("KITPA", "NOVLO", 1_200, add_business_days(today, 33), **_INDEX_PUT)
