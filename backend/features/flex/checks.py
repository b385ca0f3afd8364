"""Who may act on a flexible trade, and the risk controls that apply to it."""

from backend.core.transaction import Transaction
from backend.features.default.cases import closing_only
from backend.features.flex import store
from backend.features.pretrade.directory import load_directory
from domain.errors import Conflict, Forbidden, Invalid
from domain.flex.commands import PartCommand
from domain.flex.views import HeldPart
from domain.pretrade.actions import Refused


def require_acts_for(tx: Transaction, member: str | None, rule: str) -> None:
    if not (tx.caller.is_house or tx.caller.organisation == member):
        raise Forbidden("wrong_actor", rule)


def own_part(tx: Transaction, command: PartCommand) -> HeldPart:
    part = store.find(tx, command.part)
    require_acts_for(tx, part.member, f"Only {part.member} acts on {part.id}.")
    tx.check_version(part.version)
    return part


def require_other_member(tx: Transaction, member: str, other: str, field: str) -> None:
    """The other side may be outside the caller's view, since the two have agreed the trade."""
    if other == member or tx.find_member(other) is None:
        raise Invalid(
            "unknown_counterparty", f"{field} must be another member, and {other} is not.", field=field
        )


def require_active(tx: Transaction, member: str, counterparty: str | None = None) -> None:
    for name, code in (member, "halted"), (counterparty, "counterparty_halted"):
        if name and (party := tx.find_member(name)) and party.status == "HALT":
            raise Conflict(code, f"{name} is halted.")


def require_may_open(tx: Transaction, member: str) -> None:
    """Flexible trades are never netted, so each one opens a position."""
    if member in closing_only(tx):
        raise Conflict("closing_only", f"{member} may open no position.")


def require_may_trade(tx: Transaction, member: str, trader: str, product: str, quantity: int) -> None:
    """The gate's checks of an off-book trade, in its order."""
    directory = load_directory(tx)
    try:
        directory.trader(member, trader)
    except Refused as refused:
        raise Invalid(refused.reason, f"{refused.message}.", field="trader") from None
    require_active(tx, member)
    try:
        directory.check_trader(member, trader)
    except Refused as refused:
        raise Conflict(refused.reason, f"{refused.message}.") from None
    require_may_open(tx, member)
    if (product, "") in directory.deactivated:
        raise Conflict("contract_deactivated", f"{product} is deactivated.")
    limit = directory.book.limit(member, trader, product, "tes")
    if limit is not None and quantity > limit:
        message = f"{quantity:,} is above {trader}'s TES limit of {limit:,} in {product}."
        raise Invalid("tsl", message, field="quantity", limit=limit, actual=quantity)
