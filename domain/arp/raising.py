"""Giving a member more room in one step, and ending a temporary limit."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from math import ceil

from domain.arp import limits
from domain.arp.book import Book
from domain.arp.breaches import (
    breach_if_above,
    limit_facts,
    refuse_if_higher_level_breached,
    release_breaches,
)
from domain.arp.commands import RaiseArpLimit
from domain.arp.state import HALT, LimitKey, Member
from domain.base import MAX_MONEY
from domain.calendar import wall_clock
from domain.errors import Invalid
from domain.events import EventDraft, Severity
from domain.money import money

# A lower level that would be less than this above the value is moved further.
LEAST_ROOM = Decimal("1.02")
# So long before an old amount returns, an alert says if it would breach.
NOTICE = timedelta(minutes=15)


def raise_limit(book: Book, command: RaiseArpLimit) -> None:
    member, key = limits.maintained_member(book, command), command.key
    if key not in member.limits:
        raise limits.no_such_limit(command)
    old, value = member.limits[key], member.values.get(key.risk_type, Decimal(0))
    amount = _new_amount(command, old.amount, value)
    book.journal.check_version(old.version)
    refuse_if_higher_level_breached(member, key)
    lower = sorted(other for other in member.limits if other[:2] == key[:2] and other < key)
    amounts = moved_along([member.limits[each].amount for each in lower], old.amount, amount, value)
    for each, new in reversed([*zip(lower, amounts, strict=True), (key, amount)]):
        limit = member.limits[each]
        expiry = limits.expiry_of(book, each, limit, command.until)
        limits.store_limit(book, member, each, replace(limit, amount=new, expiry=expiry))
    limits.warn_if_out_of_order(book, member, key)
    if exceeded := [
        each for each in (*lower, key) if (ends := member.limits[each].expiry) and value > ends.amount
    ]:
        limits.warn_if_return_breaches(book, member, exceeded[-1])
    release_breaches(book, member, key, command.reason)


def _new_amount(command: RaiseArpLimit, old: Decimal, value: Decimal) -> Decimal:
    field = "percent" if command.amount is None else "amount"
    amount = raised_by(old, command.percent or Decimal(0)) if command.amount is None else command.amount
    limits.check_amount(amount)
    if amount >= MAX_MONEY:
        raise Invalid("invalid_amount", "The new amount must have at most 18 digits.", field=field)
    if amount <= max(old, value):
        floor = f"the present amount of {money(old)}" if old >= value else f"the value of {money(value)}"
        message = f"The new amount, {money(amount)}, must be above {floor}."
        raise Invalid("not_raised", message, field=field, limit=f"{max(old, value):f}", actual=f"{amount:f}")
    return Decimal(int(amount))


def raised_by(amount: Decimal, percent: Decimal) -> Decimal:
    return _rounded_up(amount * (100 + percent) / 100)


def moved_along(lower: list[Decimal], old: Decimal, new: Decimal, value: Decimal) -> list[Decimal]:
    """The lower levels, from the lowest, when the level above them goes from `old` to `new`.

    They keep their share of it. If one would then be at or close to the value, all are moved at least far
    enough to divide the room between the value and `new` evenly.
    """
    moved = [amount * new / old for amount in lower]
    if any(amount <= value * LEAST_ROOM for amount in moved):
        step = (new - value) / (len(lower) + 1)
        moved = [max(amount, value + step * place) for place, amount in enumerate(moved, 1)]
    # A level that was out of order is neither lowered nor pushed further above.
    return [max(before, min(new, _rounded_up(after))) for before, after in zip(lower, moved, strict=True)]


def _rounded_up(amount: Decimal) -> Decimal:
    return Decimal(ceil(amount / limits.AMOUNT_STEP) * limits.AMOUNT_STEP)


def due_to_return(member: Member, now: datetime) -> list[LimitKey]:
    return sorted(key for key, limit in member.limits.items() if limit.expiry and limit.expiry.at <= now)


def due_to_announce(member: Member, now: datetime) -> list[LimitKey]:
    return sorted(
        key
        for key, limit in member.limits.items()
        if (expiry := limit.expiry)
        and not expiry.announced
        and now < expiry.at <= now + NOTICE
        and member.values.get(key.risk_type, 0) > expiry.amount
    )


def end_temporary_limits(book: Book, member: Member) -> None:
    """Bring back the amounts that are due, and announce those that would breach if they returned now."""
    for key in due_to_return(member, book.journal.now):
        limit = member.limits[key]
        assert limit.expiry
        limits.store_limit(
            book, member, key, replace(limit, amount=limit.expiry.amount, expiry=None), "returned"
        )
        breach_if_above(book, member, key)
    for key in due_to_announce(member, book.journal.now):
        _announce(book, member, key)


def _announce(book: Book, member: Member, key: LimitKey) -> None:
    limit, value = member.limits[key], member.values[key.risk_type]
    assert limit.expiry
    member.limits[key] = replace(limit, expiry=replace(limit.expiry, announced=True))
    event = EventDraft(
        type="limit_returning",
        text=(
            f"{key} returns to {money(limit.expiry.amount, member.currency)} "
            f"at {wall_clock(limit.expiry.at)}, which {money(value)} would breach"
        ),
        severity=Severity.CRITICAL if key.level == HALT else Severity.WARNING,
        alert=True,
        detail=limit_facts(member, key, limit) | {"value": f"{value:f}"},
    )
    book.record(member, event)
