"""What the holder of a confirmed part can do with it."""

from sqlalchemy import select

from backend.core.hooks import MANY_ITEMS, handles, handles_heavy
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.flex import checks, store
from backend.features.flex.tables import standard_series
from domain.errors import Conflict, Forbidden, Invalid
from domain.events import EventDraft
from domain.flex.commands import (
    CloseFlexParts,
    ExerciseFlexPart,
    GiveUpFlexPart,
    MoveFlexPart,
    PartCommand,
    SplitFlexPart,
    TakeUpFlexPart,
)
from domain.flex.views import HeldPart
from domain.pretrade.clearing import TRANSFER_DAYS, oldest_transferable


def _adjustable(tx: Transaction, command: PartCommand) -> HeldPart:
    part = checks.own_part(tx, command)
    _require_settled(tx, part)
    checks.require_active(tx, part.member)
    return part


def _require_settled(tx: Transaction, part: HeldPart) -> None:
    part.require("confirmed", tx.head.business_day)
    if part.given_up_to:
        raise Conflict("state", f"{part.id} waits to be taken up. Withdraw the give-up first.")


@handles
def split_flex_part(tx: Transaction, command: SplitFlexPart) -> None:
    part = _adjustable(tx, command).changed(asks_to_move=False)
    count = len(store.of_trade(tx, part.trade, part.side))
    new_id = f"{part.trade}-{part.side[0].upper()}{count + 1}"
    rest, new = part.split(command.quantity, new_id, count, tx.head.business_day)
    store.save(tx, rest, "split", f"keeps {rest.quantity:,} {rest.code}")
    store.save(tx, new, "split", f"takes {new.quantity:,} {new.code} from {rest.id}", is_new=True)
    tx.result["part"] = new.id


def _may_assign_many(session: Session, command: ExerciseFlexPart) -> bool:
    return store.count_sold_in_series_of(session, command.part) > MANY_ITEMS


@handles_heavy(when=_may_assign_many)
def exercise_flex_part(tx: Transaction, command: ExerciseFlexPart) -> None:
    """A halt does not prevent it, or the holder would lose an option that is about to expire."""
    part = checks.own_part(tx, command)
    if part.side == "sell":
        raise Forbidden("wrong_actor", "Only the buyer exercises an option.")
    rest, cash = part.exercised(command.quantity, command.price, tx.head.business_day)
    _require_settled(tx, part)
    quantity = part.quantity - rest.quantity
    at = "for delivery" if cash is None else f"at {command.price:,f}"
    paying = "" if cash is None else f", which pays {cash:,}"
    store.save(tx, rest, "exercised", f"{quantity:,} {part.code} exercised {at}{paying}")
    if cash == 0:
        tx.warn("The option is not in the money, so the exercise pays nothing.")
    tx.result["cash"] = None if cash is None else f"{cash:f}"

    done, paid = 0, part.cash_for(0, command.price)
    for sold in store.sold_in_series_of(tx, part):
        share = min(sold.quantity, quantity - done)
        # Each pays up to the rounded running total, so that the sellers pay exactly what the buyer gets.
        done, paid_before, paid = done + share, paid, part.cash_for(done + share, command.price)
        owed = None if paid is None or paid_before is None else paid_before - paid
        store.save(
            tx, sold.reduced(share, owed, "assigned"), "assigned", f"{share:,} {sold.code} assigned {at}"
        )
        if done == quantity:
            return


@handles
def close_flex_parts(tx: Transaction, command: CloseFlexParts) -> None:
    other, part = store.find(tx, command.against, "against"), _adjustable(tx, command)
    same = [(each.member, each.series.name, each.quantity) for each in (part, other)]
    if same[0] != same[1] or part.side == other.side:
        rule = "Only one member's buy and sell of the same series and size can be closed against each other."
        raise Invalid("no_match", rule, field="against")
    _require_settled(tx, other)
    for one, against in (part, other), (other, part):
        store.save(tx, one.changed(state="closed"), "closed", f"closed against {against.id}")


@handles
def give_up_flex_part(tx: Transaction, command: GiveUpFlexPart) -> None:
    if command.to is None:
        part = checks.own_part(tx, command)
        if not part.given_up_to:
            raise Conflict("state", f"{part.id} has no give-up to withdraw.")
        store.save(tx, part.changed(given_up_to=None), "give_up_withdrawn", "the give-up is withdrawn")
        return
    part = _adjustable(tx, command)
    checks.require_other_member(tx, part.member, command.to, "to")
    _require_account(part.account, "A", "A give-up comes from an A account")
    _require_in_time(tx, part)
    text = f"{part.member} gives {part.quantity:,} {part.code} up to {command.to}"
    store.save(tx, part.changed(given_up_to=command.to, asks_to_move=False), "given_up", text)
    tx.emit(EventDraft(type="flex_given_up", text=f"{part.id}: {text}", member=command.to))


@handles
def take_up_flex_part(tx: Transaction, command: TakeUpFlexPart) -> None:
    part = store.find(tx, command.part)
    if not part.given_up_to:
        raise Conflict("state", f"{part.id} has not been given up.")
    taker = part.given_up_to
    checks.require_acts_for(tx, taker, f"Only {taker} takes {part.id} up.")
    _require_account(command.account, "AP", "A give-up goes to an A or P account")
    tx.check_version(part.version)
    part.require("confirmed", tx.head.business_day)
    checks.require_active(tx, taker, part.member)
    checks.require_may_open(tx, taker)
    _require_in_time(tx, part)
    text = f"{taker} has taken {part.quantity:,} {part.code} up from {part.member}"
    tx.emit(EventDraft(type="flex_taken_up", text=f"{part.id}: {text}", member=part.member))
    taken = part.changed(member=taker, account=command.account, trader=None, given_up_to=None)
    store.save(tx, taken, "taken_up", text)


def _require_account(account: str | None, classes: str, rule: str) -> None:
    if account and account[0] not in classes:
        raise Invalid("account_not_allowed", f"{rule}, and this one is {account}.", field="account")


def _require_in_time(tx: Transaction, part: HeldPart) -> None:
    if part.trade_day < oldest_transferable(tx.head.business_day):
        raise Conflict(
            "too_late", f"The trade of {part.trade_day} is more than {TRANSFER_DAYS} business days old."
        )


@handles
def move_flex_part(tx: Transaction, command: MoveFlexPart) -> None:
    part = _adjustable(tx, command)
    if not tx.row(select(standard_series).where(standard_series.c.series == part.series.name)):
        raise Conflict("not_listed", f"No standard series {part.series.name} is listed.")
    for other in store.other_side(tx, part):
        if other.asks_to_move and other.state == "confirmed" and other.quantity == part.quantity:
            checks.require_active(tx, part.member, other.member)
            for each in part, other:
                moved = each.changed(state="moved", asks_to_move=False)
                store.save(tx, moved, "moved", "moved into the standard series, free of charge")
            return
    text = "asks to move into the standard series, and waits for the other side"
    store.save(tx, part.changed(asks_to_move=True), "move_asked", text)
