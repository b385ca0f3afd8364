"""The commands of a DMP. Its opening and end are public, and its offers are not."""

from datetime import datetime

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default.cases import closing_only
from backend.features.default.checks import require_house
from backend.features.fx import book
from backend.features.fx.book import Listing
from backend.features.fx.cases import (
    find_case,
    handles_fx,
    handles_termination,
    load_cases,
    new_seed,
    next_id,
    require_participant,
    save_case,
)
from backend.features.fx.defaulters import close_outs, defaulter_of, holdings
from backend.features.fx.handlers.mip import abort_mips
from backend.features.fx.terminating import record_draw, terminate
from domain.calendar import business_day
from domain.errors import Conflict, Forbidden, Invalid
from domain.events import EVERYONE, EventDraft, Severity
from domain.fx.book import Account, take
from domain.fx.commands import (
    AllotDmpOffer,
    CancelDmp,
    CaseCommand,
    ConfirmDmpOffer,
    EndDmp,
    MakeDmpOffer,
    MoveDmpEnd,
    OfferCommand,
    OpenDmp,
    WithdrawDmpOffer,
)
from domain.fx.deadlines import due_text
from domain.fx.dmp import Dmp, DmpStage, Offer, OfferStatus
from domain.fx.market import Side, Tier


@handles_fx
def open_dmp(tx: Transaction, command: OpenDmp) -> None:
    require_house(tx, "open a DMP")
    _check_in_the_future(tx, command.ends_at)
    tx.check_version(0)
    defaulter = defaulter_of(tx, command.member)
    for other in load_cases(tx, Dmp, running=True):
        if shared := defaulter.members & defaulter_of(tx, other.defaulter).members:
            raise Conflict("dmp_running", f"{other.id} is already trading for {min(shared)}.")
    case_id = tx.result["case"] = next_id(tx, Dmp)
    case = Dmp(
        id=case_id,
        defaulter=command.member,
        notice=command.notice,
        seed=new_seed(tx, case_id) if command.seed is None else command.seed,
        opened_at=tx.now,
        ends_at=command.ends_at,
        positions={},
    )
    held = {name: holdings(tx, defaulter, contract) for name, contract in book.listings(tx).items()}
    positions = {name: sum(each.position for each in accounts) for name, accounts in held.items() if accounts}
    if not positions:
        raise Conflict("no_positions", f"{command.member} holds no FX Rolling Spot position to close out.")
    if tx.member(command.member).status != "HALT":
        tx.warn(f"{command.member} can still trade. Opening a DMP does not stop it.")
    listed = ", ".join(f"{abs(net):,} {Side.of(net)} {name}" for name, net in positions.items() if net)
    until = due_text(command.ends_at)
    text = f"opened for {command.member} ({listed or 'flat'}) until {until}: {command.notice}"
    _announce(tx, case.model_copy(update={"positions": positions}), "opened", text)
    abort_mips(tx, f"{case_id} was opened.")


@handles_fx
def move_dmp_end(tx: Transaction, command: MoveDmpEnd) -> None:
    case = _as_house(tx, command)
    _check_in_the_future(tx, command.ends_at)
    moved = case.model_copy(update={"ends_at": command.ends_at, "notice": command.notice})
    _announce(tx, moved, "end_moved", f"now trades until {due_text(command.ends_at)}: {command.notice}")


@handles_fx
def make_dmp_offer(tx: Transaction, command: MakeDmpOffer) -> None:
    case, contract = _for_offer(tx, command)
    offer = case.offer(command.key, command.quantity, command.price, _still_open(tx, case, contract))
    _expect_able_to_trade(tx, contract, offer, offer.quantity)
    if not book.position_of(tx, contract, command.member, command.account):
        tx.warn(f"Account {command.account} holds no {command.contract} yet, so this would open a position.")
    _record(tx, case, offer, offer.quantity)


@handles_fx
def allot_dmp_offer(tx: Transaction, command: AllotDmpOffer) -> None:
    case, contract = _for_offer(tx, command)
    offer = case.allot(command.key, command.quantity, _still_open(tx, case, contract))
    _record(tx, case, offer, offer.allotted or offer.quantity)


@handles_fx
def confirm_dmp_offer(tx: Transaction, command: ConfirmDmpOffer) -> None:
    case, contract = _for_offer(tx, command)
    offer = case.confirm(command.key, command.quantity, _still_open(tx, case, contract))
    _expect_able_to_trade(tx, contract, offer, offer.allotted)
    tx.warn("A confirmed offer is binding.")
    given = take(holdings(tx, defaulter_of(tx, case.defaulter), contract), offer.side, offer.allotted)
    taken = Account(offer.member, offer.account, Tier.OWN, -offer.side.sign * offer.allotted)
    book.reduce_positions(tx, contract, [*given, taken])
    _record(tx, case, offer, offer.allotted)


@handles_fx
def withdraw_dmp_offer(tx: Transaction, command: WithdrawDmpOffer) -> None:
    case, _ = _for_offer(tx, command)
    offer = case.withdraw(command.key)
    _record(tx, case, offer, offer.quantity)


@handles_termination
def end_dmp(tx: Transaction, command: EndDmp) -> None:
    case = _as_house(tx, command)
    results = list(close_outs(tx, case))
    if unpriced := [each.contract for each, _ in results if each.contract not in command.prices]:
        raise Invalid("missing_price", f"Give a termination price for {', '.join(unpriced)}.", field="prices")
    if unknown := sorted(
        command.prices.keys() - {each.contract for each, _ in results} - case.positions.keys()
    ):
        raise Invalid("unknown_contract", f"{case.id} has nothing in {', '.join(unknown)}.", field="prices")
    if tx.now < case.ends_at:
        tx.warn(f"The notice said that trading would last until {due_text(case.ends_at)}.")
    left = {
        each.contract: result.side.sign * result.unattributed
        for each, result in results
        if result.unattributed
    }
    early = " early" if tx.now < case.ends_at else ""
    text = f"ended{early}; what was open is attributed, with seed {case.seed}"
    _announce(tx, case.finish(DmpStage.ENDED, tx.now, left), "ended", text)
    for contract, result in results:
        if contract.book_day and contract.book_day > business_day(case.ends_at):
            tx.warn(f"The {contract.contract} positions are of {contract.book_day}, after the end.")
        price, marked_at = command.prices[contract.contract], book.reference_price(tx, contract)
        record_draw(tx, case.id, contract.contract, result, case.seed)
        terminate(tx, case.id, contract, result.terminated, price=price, marked_at=marked_at)


@handles_fx
def cancel_dmp(tx: Transaction, command: CancelDmp) -> None:
    case = _as_house(tx, command).finish(DmpStage.CANCELLED, tx.now, {})
    _announce(tx, case, "cancelled", f"cancelled: {command.reason}")


def _still_open(session: Session, case: Dmp, contract: Listing) -> int:
    return sum(each.position for each in holdings(session, defaulter_of(session, case.defaulter), contract))


def _for_offer(tx: Transaction, command: OfferCommand) -> tuple[Dmp, Listing]:
    case, contract = find_case(tx, Dmp, command.case), book.listing(tx, command.contract)
    if isinstance(command, AllotDmpOffer):
        require_house(tx, "allot a quantity")
    require_participant(tx, command.member)
    if command.member in defaulter_of(tx, case.defaulter).members and isinstance(command, MakeDmpOffer):
        raise Forbidden("is_defaulter", "Neither the defaulter nor its NCMs can take its positions.")
    offer = case.live_offer(command.key)
    tx.check_version(offer.version if offer else 0)
    if not isinstance(command, WithdrawDmpOffer):
        case.expect_before_end(tx.now)
    return case, contract


def _as_house(tx: Transaction, command: CaseCommand) -> Dmp:
    case = find_case(tx, Dmp, command.case)
    require_house(tx, "move, end or cancel a DMP")
    tx.check_version(case.version)
    case.expect_trading()
    return case


def _check_in_the_future(tx: Transaction, ends_at: datetime) -> None:
    if ends_at <= tx.now:
        raise Invalid("past_end", "The trading phase must end in the future.", field="ends_at")


def _expect_able_to_trade(tx: Transaction, contract: Listing, offer: Offer, quantity: int) -> None:
    member = offer.member
    if tx.member(member).status == "HALT":
        raise Conflict("halted", f"{member} is halted and cannot trade.")
    if member in closing_only(tx):
        most = max(0, -offer.side.sign * book.position_of(tx, contract, member, offer.account))
        if quantity > most:
            message = f"{member} may open no position, and account {offer.account} has {most:,} to close."
            raise Conflict("closing_only", message, field="quantity", limit=most, actual=quantity)


def _record(tx: Transaction, case: Dmp, offer: Offer, quantity: int) -> None:
    earlier = case.live_offer(offer.key)
    deal = f"{'buy' if offer.side is Side.LONG else 'sell'} {quantity:,} {offer.contract} at {offer.price:f}"
    version = tx.emit(
        EventDraft(
            type=f"dmp_offer_{'made' if offer.status is OfferStatus.OFFERED else offer.status}",
            text=f"{case.id} {offer.status}: {deal} in account {offer.account}",
            member=offer.member,
            before=earlier.model_dump(mode="json", exclude={"version"}) if earlier else None,
            after=offer.model_dump(mode="json", exclude={"version"}),
            detail={"case": case.id},
        )
    )
    moved = case.with_offer(offer.model_copy(update={"version": version}))
    save_case(tx, moved, version if offer.status is OfferStatus.CONFIRMED else case.version)


def _announce(tx: Transaction, case: Dmp, happened: str, text: str) -> None:
    is_notice = case.is_running
    event = EventDraft(
        type=f"dmp_{happened}",
        text=f"{case.id} {text}",
        severity=Severity.CRITICAL if is_notice else Severity.WARNING,
        alert=is_notice,
        detail={
            "case": case.id,
            "defaulter": case.defaulter,
            "positions": case.positions,
            "ends_at": case.ends_at.isoformat(),
        },
        audience=(EVERYONE,),
    )
    save_case(tx, case, tx.emit(event))
