"""Off-book approvals, give-ups, take-ups, transfers and adjustments. No pre-trade limit counts them."""

from datetime import date

from domain.calendar import add_business_days
from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.directory import Directory, is_halted
from domain.pretrade.order_store import OrderStore
from domain.pretrade.orders import Order, Terms

TRANSFER_DAYS = 2
"""A trade can be given up, transferred or adjusted for this many business days after it was made."""


def oldest_transferable(today: date) -> date:
    return add_business_days(today, -TRANSFER_DAYS)


def submit(directory: Directory, pending: OrderStore, action: Action, now_ms: int) -> None:
    if not action.member:
        raise incomplete(action, "member")
    halted = directory.status_of(action.member).halted
    if action.trader:
        directory.trader(action.member, action.trader)
    if action.product:
        directory.product(action.product)
    if action.counterparty:
        directory.status_of(action.counterparty)
    if halted:
        raise is_halted(action.member)
    if action.trader:
        directory.check_trader(action.member, action.trader)

    if action.action == "approve":
        _approve(directory, pending, action, action.member)
    elif action.action == "take_up":
        give_up = _awaiting(directory, pending, action, "give_up")
        _check_in_time(directory, date.fromisoformat(give_up.terms.trade_date))
        _check_account(action.account, "AP", "a take-up goes onto an A or P account")
        pending.working.remove(give_up)
    elif action.action == "give_up":
        _give_up(directory, pending, action, action.member, now_ms)
    elif action.action == "transfer":
        if action.counterparty:
            _check_counterparty(directory, action.counterparty)
        _check_in_time(directory, action.trade_date)
        if action.counterparty not in (None, "", action.member):
            for account in (action.account, action.counterparty_account):
                _check_account(account, "AP", "no position moves between members from or onto an M account")
    else:
        _check_in_time(directory, action.trade_date)


def _approve(directory: Directory, pending: OrderStore, action: Action, member: str) -> None:
    if not action.trader:
        raise incomplete(action, "trader")
    trade = _awaiting(directory, pending, action, "off_book")
    directory.check_contract(trade.terms)
    directory.check_size(member, action.trader, trade.terms, trade.quantity)
    pending.working.remove(trade)


def _give_up(directory: Directory, pending: OrderStore, action: Action, member: str, now_ms: int) -> None:
    if not (action.product and action.side and action.quantity and action.counterparty and action.trade_date):
        raise incomplete(action, "product", "side", "quantity", "counterparty", "trade_date")
    _check_in_time(directory, action.trade_date)
    _check_account(action.account, "A", "a give-up comes from an A account")
    _check_account(action.counterparty_account, "AP", "a give-up goes to an A or P account")
    terms = Terms(
        member=member,
        trader=action.trader or "",
        subgroup="",
        product=action.product,
        account="",
        side=action.side,
        put_call="",
        tsl_type="tes",
        kind="give_up",
        good_for_day=False,
        counterparty=action.counterparty,
        trade_date=action.trade_date.isoformat(),
    )
    give_up = Order(action.id, terms, action.quantity, now_ms)
    pending.check_free(action.id, member)
    pending.working.add(give_up)


def _awaiting(directory: Directory, pending: OrderStore, action: Action, kind: str) -> Order:
    """The pending entry that the action approves or takes up. Refuses if its owner is halted."""
    found = [
        entry
        for entry in pending.working.named(action.id)
        if entry.terms.kind == kind
        and entry.terms.member in directory.members
        and entry.terms.counterparty in ("", action.member)
        and entry.terms.member == (action.counterparty or entry.terms.member)
    ]
    noun = "give-up" if kind == "give_up" else "off-book trade"
    if not found:
        raise Refused("unknown_order", f"no {noun} {action.id} waits for {action.member}")
    if len(found) > 1:
        raise Refused(
            "ambiguous_order", f"{noun} {action.id} could be from several members: name the counterparty"
        )
    _check_counterparty(directory, found[0].terms.member)
    return found[0]


def _check_counterparty(directory: Directory, member: str) -> None:
    if directory.status_of(member).halted:
        raise Refused("counterparty_halted", f"the counterparty {member} is halted")


def _check_account(account: str | None, classes: str, rule: str) -> None:
    """An action that names no account is not checked."""
    if account and account[0].upper() not in classes:
        raise Refused("account_not_allowed", f"{rule}, and this one is {account}")


def _check_in_time(directory: Directory, trade_date: date | None) -> None:
    """Without a trade date the action is about a position, which has no age."""
    if trade_date is None:
        return
    if trade_date > directory.today:
        raise Refused("invalid", f"trade_date {trade_date} is after the business day {directory.today}")
    if trade_date < oldest_transferable(directory.today):
        raise Refused("too_late", f"the trade of {trade_date} is more than {TRANSFER_DAYS} business days old")
