"""How a breach of an ARP limit begins and ends."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from domain.arp.book import Book
from domain.arp.causes import warn_of_remaining_causes
from domain.arp.figures import Figures
from domain.arp.state import ALERT, Breach, Limit, LimitKey, Member
from domain.errors import Conflict
from domain.events import EventDraft, Severity
from domain.money import money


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


def breach_if_above(book: Book, member: Member, key: LimitKey) -> bool:
    value = member.values.get(key.risk_type, Decimal(0))
    if key in member.breaches or value <= member.limits[key].amount:
        return False
    _breach(book, member, key, value)
    book.settle(member, "breach")
    return True


def refuse_if_higher_level_breached(member: Member, key: LimitKey) -> None:
    if (highest := max([key, *member.breached_levels(key)])) != key:
        raise Conflict("higher_level_breached", f"Release {highest} instead: that releases {key} too.")


def release_breaches(book: Book, member: Member, key: LimitKey, reason: str) -> None:
    """Release every breach with this maintainer and risk type."""
    for each in reversed(member.breached_levels(key)):
        _release(book, member, each, reason)
    book.settle(member, "breach_released")
    warn_of_remaining_causes(book, member)


def limit_facts(member: Member, key: LimitKey, limit: Limit) -> dict[str, Any]:
    return key.facts | {
        "amount": f"{limit.amount:f}",
        "currency": member.currency,
        "delay_ms": limit.delay_ms,
        "delete_orders": limit.delete_orders,
        **(
            {"until": limit.expiry.at.isoformat(), "returns_to": f"{limit.expiry.amount:f}"}
            if limit.expiry
            else {}
        ),
    }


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
