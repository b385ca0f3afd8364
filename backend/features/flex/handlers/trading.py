"""The buyer enters a trade, and the seller confirms it."""

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.flex import checks, store
from backend.features.flex.handlers.products import find_product
from domain.errors import Forbidden
from domain.flex.commands import ConfirmFlexTrade, DeleteFlexTrade, EnterFlexTrade
from domain.flex.views import HeldPart


@handles
def enter_flex_trade(tx: Transaction, command: EnterFlexTrade) -> None:
    buyer, seller, series, quantity = command.member, command.seller, command.series, command.quantity
    checks.require_acts_for(tx, buyer, f"Only {buyer} enters its purchases.")
    checks.require_other_member(tx, buyer, seller, "seller")
    trade = store.new_trade_id(tx, buyer)
    bought = HeldPart.entered(
        *find_product(tx, series.product),
        series,
        quantity,
        tx.head.business_day,
        id=f"{trade}-B1",
        trade=trade,
        side="buy",
        member=buyer,
        counterparty=seller,
        price=command.price,
    )
    checks.require_may_trade(tx, buyer, command.trader, series.product, quantity)
    sold = bought.changed(id=f"{trade}-S1", side="sell", member=seller, counterparty=buyer)
    text = f"{buyer} buys {quantity:,} {bought.code} ({series.name}) from {seller}, which has yet to confirm"
    for part in bought.changed(trader=command.trader, account=command.account), sold:
        store.save(tx, part, "entered", text, is_new=True)
    tx.result |= {"part": bought.id} | bought.model_dump(mode="json", include={"code", "expiry", "fee"})
    tx.result["summary"] = f"{bought.code}, expiring on {bought.expiry}, for a fee of {bought.fee:,} EUR"


@handles
def confirm_flex_trade(tx: Transaction, command: ConfirmFlexTrade) -> None:
    sold, day = checks.own_part(tx, command), tx.head.business_day
    if sold.side == "buy":
        raise Forbidden("wrong_actor", f"Only the seller confirms, with its part {sold.trade}-S1.")
    sold = sold.confirmed(day).changed(trader=command.trader, account=command.account)
    (bought,) = store.other_side(tx, sold)
    checks.require_may_trade(tx, sold.member, command.trader, sold.series.product, sold.quantity)
    checks.require_active(tx, sold.member, bought.member)
    checks.require_may_open(tx, bought.member)
    for part in bought.confirmed(day), sold:
        store.save(tx, part, "confirmed", f"{sold.member} has confirmed {part.quantity:,} {part.code}")


@handles
def delete_flex_trade(tx: Transaction, command: DeleteFlexTrade) -> None:
    own = checks.own_part(tx, command)
    for part in [each.deleted(tx.head.business_day) for each in (own, *store.other_side(tx, own))]:
        store.save(tx, part, "deleted", f"{own.member} has deleted the trade before its confirmation")
