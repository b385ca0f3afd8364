"""Setting, deleting, breaching and releasing ARP limits."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from domain.arp.book import Book
from domain.arp.causes import releasers, warn_of_remaining_causes
from domain.arp.commands import DeleteArpLimit, LimitCommand, ReleaseArpLimit, SetArpLimit
from domain.arp.figures import Figures
from domain.arp.state import ALERT, HALT, SLOWDOWN, Breach, Limit, LimitKey, Member
from domain.errors import Conflict, Forbidden, Invalid, NotFound
from domain.events import EventDraft, Severity
from domain.money import money

AMOUNT_STEP = 1_000
MIN_DELAY_MS, MAX_DELAY_MS = 250, 5_000


def set_limit(book: Book, command: SetArpLimit) -> None:
    member, key = _maintained(book, command), command.key
    _check_values(member, command)
    old = member.limits.get(key)
    book.journal.check_version(old.version if old else 0)
    if key.level == HALT and command.delete_orders is False:
        book.journal.warn("A level-3 breach always deletes open orders and quotes.")
    deletes = key.level == HALT or bool(command.delete_orders)
    limit = Limit(Decimal(int(command.amount)), command.delay_ms or 0, deletes, version=0)
    event = EventDraft(
        type="arp_limit_set",
        text=f"{key} set to {money(limit.amount, member.currency)}{_changes(old, limit) if old else ''}",
        before=limit_facts(member, key, old) if old else None,
        after=limit_facts(member, key, limit),
    )
    member.limits[key] = replace(limit, version=book.record(member, event))
    warn_if_out_of_order(book, member, key)
    if (key.maintainer, key.level) == (member.clearer, SLOWDOWN):
        _update_manual_slowdown(book, member)
    value = member.values.get(key.risk_type, Decimal(0))
    if key in member.breaches:
        book.journal.warn(f"The breach of {key} stays until it is released.")
    elif value > limit.amount:
        book.journal.warn(f"{key.risk_type} is {money(value, member.currency)}: this limit breaches at once.")
        _breach(book, member, key, value)
        book.settle(member, "breach")


def delete_limit(book: Book, command: DeleteArpLimit) -> None:
    member, key = _maintained(book, command), command.key
    if key not in member.limits:
        raise _no_such_limit(command)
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
    member, key = _maintained(book, command), command.key
    limit = member.limits.get(key)
    if limit is None and key not in member.breaches:
        raise _no_such_limit(command)
    book.journal.check_version(limit.version if limit else 0)
    if key not in member.breaches:
        raise Conflict("not_breached", f"{command.label} is not breached.")
    breached = member.breached_levels(key)
    if key != breached[-1]:
        raise Conflict("higher_level_breached", f"Release {breached[-1]} instead: that releases {key} too.")
    for each in reversed(breached):
        _release(book, member, each, command.reason)
    book.settle(member, "breach_released")
    warn_of_remaining_causes(book, member)


def take_figures(book: Book, figures: Figures) -> int:
    """Returns the number of new breaches."""
    member = book.member(figures.member)
    member.figures |= figures.given()
    values = member.values
    exceeded = [
        key
        for key, limit in member.limits.items()
        if values.get(key.risk_type, 0) > limit.amount and key not in member.breaches
    ]
    for key in sorted(exceeded, key=lambda key: key.level):
        _breach(book, member, key, values[key.risk_type])
    if exceeded:
        book.settle(member, "breach")
    return len(exceeded)


def limit_facts(member: Member, key: LimitKey, limit: Limit) -> dict[str, Any]:
    return key.facts | {
        "amount": f"{limit.amount:f}",
        "currency": member.currency,
        "delay_ms": limit.delay_ms,
        "delete_orders": limit.delete_orders,
    }


def _maintained(book: Book, command: LimitCommand) -> Member:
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


def _check_values(member: Member, command: SetArpLimit) -> None:
    if command.amount <= 0 or command.amount % AMOUNT_STEP:
        message = f"amount must be a positive multiple of {AMOUNT_STEP:,}."
        raise Invalid(
            "invalid_amount", message, field="amount", limit=AMOUNT_STEP, actual=f"{command.amount:f}"
        )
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


def _breach(book: Book, member: Member, key: LimitKey, value: Decimal) -> None:
    limit = member.limits[key]
    member.breaches[key] = Breach(book.journal.now, value, limit.amount, member.currency)
    slowed = f"; slowed by {limit.delay_ms:,} ms" if limit.delay_ms else ""
    event = EventDraft(
        type="limit_breached",
        text=f"{key}: {money(value)} above {money(limit.amount, member.currency)}{slowed}",
        severity=Severity.WARNING if key.level == ALERT else Severity.CRITICAL,
        alert=True,
        before={"breached": False},
        after={"breached": True},
        detail=limit_facts(member, key, limit) | {"value": f"{value:f}"},
    )
    book.record(member, event)


def _release(book: Book, member: Member, key: LimitKey, reason: str) -> None:
    del member.breaches[key]
    event = EventDraft(
        type="limit_released",
        text=f"{key} released: {reason}",
        before={"breached": True},
        after={"breached": False},
        detail=key.facts | {"reason": reason},
    )
    version = book.record(member, event)
    if limit := member.limits.get(key):
        member.limits[key] = replace(limit, version=version)
        value = member.values.get(key.risk_type, Decimal(0))
        if value > limit.amount:
            book.journal.warn(
                f"{money(value)} is still above {key} ({money(limit.amount, member.currency)}): "
                "the next figure breaches it again."
            )


def _no_such_limit(command: LimitCommand) -> NotFound:
    return NotFound("limit_not_found", f"{command.maintainer} has set no {command.label}.")
