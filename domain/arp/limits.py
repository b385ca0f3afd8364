"""The commands that set, delete and release an ARP limit."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from domain.arp.book import Book
from domain.arp.breaches import (
    breach_if_above,
    limit_facts,
    refuse_if_higher_level_breached,
    release_breaches,
)
from domain.arp.causes import releasers
from domain.arp.commands import DeleteArpLimit, LimitCommand, ReleaseArpLimit, SetArpLimit
from domain.arp.state import HALT, SLOWDOWN, Expiry, Limit, LimitKey, Member
from domain.calendar import wall_clock
from domain.errors import Conflict, Forbidden, Invalid, NotFound
from domain.events import EventDraft
from domain.money import money

AMOUNT_STEP = 1_000
MIN_DELAY_MS, MAX_DELAY_MS = 250, 5_000


def set_limit(book: Book, command: SetArpLimit) -> None:
    member, key = maintained_member(book, command), command.key
    _check_values(member, command)
    old = member.limits.get(key)
    book.journal.check_version(old.version if old else 0)
    if key.level == HALT and command.delete_orders is False:
        book.journal.warn("A level-3 breach always deletes open orders and quotes.")
    deletes = key.level == HALT or bool(command.delete_orders)
    expiry = expiry_of(book, key, old, command.until)
    limit = Limit(Decimal(int(command.amount)), command.delay_ms or 0, deletes, 0, expiry)
    store_limit(book, member, key, limit)
    warn_if_return_breaches(book, member, key)
    warn_if_out_of_order(book, member, key)
    if (key.maintainer, key.level) == (member.clearer, SLOWDOWN):
        _update_manual_slowdown(book, member)
    if key in member.breaches:
        book.journal.warn(f"The breach of {key} stays until it is released.")
    elif breach_if_above(book, member, key):
        value = money(member.values[key.risk_type], member.currency)
        book.journal.warn(f"{key.risk_type} is {value}: this limit breaches at once.")


def store_limit(book: Book, member: Member, key: LimitKey, limit: Limit, verb: str = "set") -> None:
    old = member.limits.get(key)
    until = f" until {wall_clock(limit.expiry.at)}" if limit.expiry else ""
    changes = _changes(old, limit) if old else ""
    event = EventDraft(
        type="arp_limit_set",
        text=f"{key} {verb} to {money(limit.amount, member.currency)}{until}{changes}",
        before=limit_facts(member, key, old) if old else None,
        after=limit_facts(member, key, limit),
    )
    member.limits[key] = replace(limit, version=book.record(member, event))


def expiry_of(book: Book, key: LimitKey, old: Limit | None, until: datetime | None) -> Expiry | None:
    """After one temporary amount on top of another, it is still the last lasting amount that returns."""
    if until is None:
        if old and old.expiry:
            book.journal.warn(f"{key} is no longer temporary, so {money(old.expiry.amount)} will not return.")
        return None
    if until <= book.journal.now:
        raise Invalid(
            "invalid_until", f"until must be in the future, and {wall_clock(until)} is not.", field="until"
        )
    if old is None:
        raise Invalid(
            "invalid_until", f"until needs an amount to return to, and {key} is new.", field="until"
        )
    return Expiry(until, (old.expiry or old).amount)


def warn_if_return_breaches(book: Book, member: Member, key: LimitKey) -> None:
    expiry, value = member.limits[key].expiry, member.values.get(key.risk_type, Decimal(0))
    if expiry and value > expiry.amount:
        book.journal.warn(
            f"{money(expiry.amount, member.currency)} returns at {wall_clock(expiry.at)}, "
            f"and breaches unless {key.risk_type} has fallen from {money(value)}."
        )


def delete_limit(book: Book, command: DeleteArpLimit) -> None:
    member, key = maintained_member(book, command), command.key
    if key not in member.limits:
        raise no_such_limit(command)
    book.journal.check_version(member.limits[key].version)
    if key in member.breaches:
        raise Conflict("limit_breached", f"{command.label} is breached. Release it before deleting it.")
    remove_limit(book, member, key, "deleted")


def remove_limit(book: Book, member: Member, key: LimitKey, why: str) -> None:
    limit = member.limits.pop(key)
    # A level-3 breach stays when its limit is removed. A breach of level 1 or 2 is removed with it.
    if key.level != HALT:
        member.breaches.pop(key, None)
    text = f"{key} of {money(limit.amount, member.currency)} {why}"
    book.record(
        member, EventDraft(type="arp_limit_deleted", text=text, before=limit_facts(member, key, limit))
    )


def release_limit(book: Book, command: ReleaseArpLimit) -> None:
    member, key = maintained_member(book, command), command.key
    limit = member.limits.get(key)
    if limit is None and key not in member.breaches:
        raise no_such_limit(command)
    book.journal.check_version(limit.version if limit else 0)
    if key not in member.breaches:
        raise Conflict("not_breached", f"{command.label} is not breached.")
    refuse_if_higher_level_breached(member, key)
    release_breaches(book, member, key, command.reason)


def maintained_member(book: Book, command: LimitCommand) -> Member:
    member, caller = book.member(command.member), book.journal.caller
    if not caller.is_among(releasers(member, command.key)):
        if member.clearer is None:
            raise Forbidden("own_limit", "Only the house changes and releases a CM's own limits.")
        raise Forbidden(
            "not_maintainer", f"{caller.organisation} can only act on the limits that it maintains."
        )
    if command.maintainer not in member.audience:
        choices = " or ".join(member.audience)
        problem = Invalid if caller.is_house else Forbidden
        raise problem("not_maintainer", f"maintainer must be {choices} for {member.id}.", field="maintainer")
    return member


def check_amount(amount: Decimal) -> None:
    if amount <= 0 or amount % AMOUNT_STEP:
        message = f"amount must be a positive multiple of {AMOUNT_STEP:,}."
        raise Invalid("invalid_amount", message, field="amount", limit=AMOUNT_STEP, actual=f"{amount:f}")


def _check_values(member: Member, command: SetArpLimit) -> None:
    check_amount(command.amount)
    if command.level == SLOWDOWN and member.clearer is None:
        raise Invalid(
            "invalid_level", "level must be 1 or 3 for a CM: only NCMs are slowed down.", field="level"
        )
    if command.delay_ms and command.level != SLOWDOWN:
        raise Invalid("invalid_delay", "delay_ms belongs to level 2 only.", field="delay_ms")
    if command.delay_ms and not MIN_DELAY_MS <= command.delay_ms <= MAX_DELAY_MS:
        message = f"delay_ms must be 0, or from {MIN_DELAY_MS} to {MAX_DELAY_MS:,}."
        limit = MIN_DELAY_MS if command.delay_ms < MIN_DELAY_MS else MAX_DELAY_MS
        raise Invalid("invalid_delay", message, field="delay_ms", limit=limit, actual=command.delay_ms)


def _changes(old: Limit, new: Limit) -> str:
    """Describes what changed. A limit is replaced whole, so an omitted delay or flag is a change too."""
    text = f", was {money(old.amount)}" if old.amount != new.amount else ""
    if old.delay_ms != new.delay_ms:
        text += f"; delay {new.delay_ms:,} ms, was {old.delay_ms:,}"
    if old.delete_orders != new.delete_orders:
        text += f"; {'now' if new.delete_orders else 'no longer'} deletes orders"
    return text


def _update_manual_slowdown(book: Book, member: Member) -> None:
    slowdown, delay_ms = member.interventions.get("manual_slowdown"), member.clearer_delay_ms
    if slowdown and slowdown.delay_ms != delay_ms:
        member.interventions["manual_slowdown"] = replace(slowdown, delay_ms=delay_ms)
        book.journal.warn(f"The slowdown by hand goes from {slowdown.delay_ms:,} to {delay_ms:,} ms.")


def warn_if_out_of_order(book: Book, member: Member, key: LimitKey) -> None:
    levels = sorted(other for other in member.limits if other[:2] == key[:2])
    for lower, higher in pairwise(levels):
        low, high = member.limits[lower].amount, member.limits[higher].amount
        if low >= high:
            book.journal.warn(
                f"Levels are out of order: {lower} ({money(low)}) is not below {higher} ({money(high)})."
            )


def no_such_limit(command: LimitCommand) -> NotFound:
    return NotFound("limit_not_found", f"{command.maintainer} has set no {command.label}.")
