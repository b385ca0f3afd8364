"""Stopping a trader, resetting a market, and deactivating a contract."""

from sqlalchemy import delete, select

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.pretrade.deletion import delete_orders, delete_orders_of_trader
from backend.features.pretrade.directory import CONTRACTS, STOPS
from backend.features.pretrade.handlers.known import known_product
from backend.features.pretrade.positions import open_interest
from backend.features.pretrade.tables import contracts, trader_stops
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.calendar import add_business_days
from domain.errors import Conflict, Forbidden, Invalid, NotFound
from domain.events import EVERYONE, EventDraft, Severity
from domain.pretrade.interventions import (
    ContractCommand,
    DeactivateContract,
    ReactivateContract,
    ReleaseTrader,
    ResetMarket,
    StopTrader,
    TraderCommand,
)
from domain.pretrade.orders import IN_THE_BOOK, Terms


@handles
def stop_trader(tx: Transaction, command: StopTrader) -> None:
    member, trader = command.member, command.trader
    by, stops = _stops(tx, command)
    if by in stops:
        raise Conflict("already_stopped", f"{_named(by)} has already stopped {member} trader {trader}.")
    event = EventDraft(
        type="trader_stopped",
        text=f"Trader {trader} stopped by {_named(by)}: {command.reason}",
        severity=Severity.WARNING,
        alert=True,
        member=member,
        before={"stopped_by": stops},
        after={"stopped_by": [*stops, by]},
        detail={"trader": trader, "by": by, "reason": command.reason},
    )
    key = {"member": member, "trader": trader, "stopped_by": by}
    stop = {"user_id": tx.caller.user, "reason": command.reason, "at": tx.now, "version": tx.emit(event)}
    tx.upsert(trader_stops, [key | stop])
    tx.touch(STOPS)
    delete_orders_of_trader(tx, member, trader)


@handles
def release_trader(tx: Transaction, command: ReleaseTrader) -> None:
    member, trader = command.member, command.trader
    by, stops = _stops(tx, command)
    others = [each for each in stops if each != by]
    if by not in stops:
        held = f" It is stopped by {' and '.join(map(_named, others))}." if others else ""
        raise Conflict("not_stopped", f"There is no stop of {member} trader {trader} by {_named(by)}.{held}")
    event = EventDraft(
        type="trader_released",
        text=f"Trader {trader} released by {_named(by)}: {command.reason}",
        member=member,
        before={"stopped_by": stops},
        after={"stopped_by": others},
        detail={"trader": trader, "by": by, "reason": command.reason},
    )
    _lift(tx, trader, by, event)
    for other in others:
        tx.warn(f"{trader} stays stopped by {_named(other)}.")
    if tx.member(member).status == "HALT":
        tx.warn(f"{member} stays halted, and so {trader} still cannot trade.")


@handles
def reset_market(tx: Transaction, command: ResetMarket) -> None:
    product = known_product(tx, command.product).product
    text = f"Market reset in {product}: {command.reason}"
    detail = {"product": product, "reason": command.reason}
    tx.emit(
        EventDraft(
            type="market_reset", text=text, severity=Severity.WARNING, detail=detail, audience=(EVERYONE,)
        )
    )

    def is_lost(terms: Terms) -> bool:
        return terms.product == product and terms.kind in IN_THE_BOOK and not terms.persistent

    delete_orders(tx, None, is_lost, "market_reset", f"market reset in {product}", product=product)


@handles
def deactivate_contract(tx: Transaction, command: DeactivateContract) -> None:
    if known_product(tx, command.product).kind == "option":
        raise Invalid(
            "not_a_future", f"product must be a future, and {command.product} is not.", field="product"
        )
    if command.open_interest:
        message = "open_interest must be 0: a contract with open positions cannot be deactivated."
        raise Invalid("open_interest", message, field="open_interest", limit=0, actual=command.open_interest)
    known, unassigned = open_interest(tx, command.product, command.contract)
    if known:
        message = f"open_interest is not 0: members hold positions of {known:,} lots in {command.label}."
        raise Invalid("open_interest", message, field="open_interest", limit=0, actual=known)
    if unassigned:
        tx.warn(
            f"Positions of {unassigned:,} lots in {command.product} name no contract, and may be in this one."
        )
    row = _deactivation(tx, command)
    if row and row["trades_from"] is None:
        raise Conflict("already_deactivated", f"{command.label} is already deactivated.")
    version = _announce(tx, command, "contract_deactivated", "is deactivated; its orders go at end of day")
    key = {"product": command.product, "contract": command.contract or ""}
    tx.upsert(contracts, [key | {"at": tx.now, "version": version, "trades_from": None}])
    tx.touch(CONTRACTS)


@handles
def reactivate_contract(tx: Transaction, command: ReactivateContract) -> None:
    known_product(tx, command.product)
    row = _deactivation(tx, command)
    if row is None or row["trades_from"]:
        raise Conflict("not_deactivated", f"{command.label} is not deactivated, or already reactivated.")
    day = add_business_days(tx.head.business_day, 1)
    version = _announce(tx, command, "contract_reactivated", f"is reactivated and trades from {day}")
    tx.upsert(contracts, [row | {"version": version, "trades_from": day}])


def _named(organisation: str) -> str:
    return "the house" if organisation == HOUSE else organisation


def _stops(tx: Transaction, command: TraderCommand) -> tuple[str, list[str]]:
    """The organisation in whose name the command acts, and those that have stopped the trader."""
    party = tx.member(command.member)
    if current_book(tx).trader(party.id, command.trader) is None:
        raise NotFound("trader_not_found", f"{party.id} has no trader {command.trader}.", field="trader")
    by = command.on_behalf_of or tx.caller.organisation
    if by != tx.caller.organisation and not tx.caller.is_house:
        raise Forbidden("house_only", "Only the house acts on behalf of another.", field="on_behalf_of")
    if by not in (HOUSE, party.id, party.clearer):
        raise Invalid(
            "not_its_clearer", f"on_behalf_of must be {party.id} or its clearer.", field="on_behalf_of"
        )
    own = select(trader_stops).where(
        trader_stops.c.member == party.id, trader_stops.c.trader == command.trader
    )
    rows = tx.rows(own.order_by(trader_stops.c.version))
    tx.check_version(rows[-1].version if rows else 0)
    return by, [row.stopped_by for row in rows]


def _lift(tx: Transaction, trader: str, by: str, event: EventDraft) -> None:
    stop = trader_stops.c
    tx.execute(
        delete(trader_stops).where(stop.member == event.member, stop.trader == trader, stop.stopped_by == by)
    )
    tx.touch(STOPS)
    tx.emit(event)


def _deactivation(tx: Transaction, command: ContractCommand) -> dict[str, object] | None:
    row = tx.row(select(contracts).filter_by(product=command.product, contract=command.contract or ""))
    tx.check_version(row.version if row else 0)
    return row._asdict() if row else None


def _announce(tx: Transaction, command: ContractCommand, event_type: str, text: str) -> int:
    detail = {"product": command.product, "contract": command.contract}
    return tx.emit(
        EventDraft(type=event_type, text=f"{command.label} {text}", detail=detail, audience=(EVERYONE,))
    )
