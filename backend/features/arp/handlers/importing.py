"""Imports ARP limits. Each entry passes the rule for a single limit, and one refusal undoes all."""

import hashlib
from collections import Counter
from typing import Literal

from backend.core.hooks import handles_heavy
from backend.core.transaction import Transaction
from backend.features.arp.store import open_book
from domain.arp import limits
from domain.arp.book import Book
from domain.arp.commands import SetArpLimit
from domain.arp.state import HALT, LimitKey
from domain.errors import Conflict, Invalid, Refusal
from domain.events import EventDraft
from domain.limit_import import ImportArpLimits, LimitEntry
from domain.money import counted

Change = Literal["new", "changed", "unchanged"]


@handles_heavy()
def import_arp_limits(tx: Transaction, command: ImportArpLimits) -> None:
    with open_book(tx, {entry.member for entry in command.limits}) as book:
        version = _version(book, command.limits)
        # The version belongs to the whole import, so the rule for a single limit must not check it.
        expected, tx.expected_version = tx.expected_version, None
        changes = _set_all(book, command)
        if expected not in (None, version):
            message = "One of these limits has changed since you looked. Preview the import again."
            raise Conflict("stale_version", message, expected=expected, actual=version)
        # That rule's warnings name no member and describe intermediate states, so they are replaced.
        tx.warnings.clear()
        _warn_of_order(tx, book, command.limits)
    breaches = [event for event in tx.events if event.type == "limit_breached"]
    tx.warnings[:0] = [f"{event.member} breaches at once. {event.text}." for event in breaches]
    counts = {change: changes[change] for change in ("new", "changed", "unchanged")}
    tx.result |= counts | {"breaches": len(breaches), "version": version}
    text = f"{command.describe()}: {', '.join(f'{count:,} {change}' for change, count in counts.items())}"
    tx.emit(
        EventDraft(type="arp_limits_imported", text=text, detail=counts, audience=(tx.caller.organisation,))
    )


def set_entry(book: Book, entry: LimitEntry) -> Change:
    """An unchanged limit needs no right to change it, so that an export imports again."""
    member = book.member(entry.member)
    if entry.currency not in (None, member.currency):
        message = f"currency must be {member.currency}, in which {member.id} clears."
        raise Invalid("wrong_currency", message, field="currency")
    old = member.limits.get(entry.key)
    delay_ms = entry.delay_ms if entry.delay_ms is not None else old.delay_ms if old else 0
    deletes = entry.delete_orders if entry.delete_orders is not None else bool(old and old.delete_orders)
    deletes = deletes or entry.level == HALT
    if old and (old.amount, old.delay_ms, old.delete_orders) == (entry.amount, delay_ms, deletes):
        return "unchanged"
    values = entry.model_dump(include={"maintainer", "member", "risk_type", "level", "amount"})
    limits.set_limit(book, SetArpLimit(**values, delay_ms=delay_ms, delete_orders=deletes))
    return "changed" if old else "new"


def _set_all(book: Book, command: ImportArpLimits) -> Counter[str]:
    changes: Counter[str] = Counter()
    refusals: list[tuple[str, Refusal]] = []
    first: dict[tuple[str, LimitKey], LimitEntry] = {}
    for number, given in enumerate(command.limits, 1):
        entry = given.model_copy(update={"place": given.place or f"entry {number}"})
        earlier = first.setdefault((entry.member, entry.key), entry)
        try:
            if earlier is entry:
                changes[set_entry(book, entry)] += 1
            elif vars(earlier) | {"place": entry.place} != vars(entry):
                raise Invalid("contradiction", f"contradicts {earlier.place}.")
        except Refusal as refusal:
            refusals.append((entry.place, refusal))
    if refusals:
        raise _combined(command.source, refusals)
    return changes


def _combined(source: str, refusals: list[tuple[str, Refusal]]) -> Refusal:
    """Combines refusals. The status is the one checked first: not found, then forbidden, then invalid."""
    _, lead = min(refusals, key=lambda each: (each[1].status != 404, each[1].status))
    origin = f"{source}, " if source else ""
    lines = [f"{origin}{place}: {refusal.message}" for place, refusal in refusals]
    problems = [{"place": place, "code": each.code, "cause": each.message} for place, each in refusals]
    heading = f"Nothing is imported, because of {counted(len(lines), 'problem')}:"
    return type(lead)(lead.code, "\n".join([heading, *lines]), problems=problems)


def _version(book: Book, entries: list[LimitEntry]) -> int:
    """A digest of the versions of the limits named, small enough for any JSON reader."""
    members = [book.members.get(entry.member) for entry in entries]
    found = [member and member.limits.get(entry.key) for member, entry in zip(members, entries, strict=True)]
    versions = [limit.version if limit else 0 for limit in found]
    return int.from_bytes(hashlib.sha256(repr(versions).encode()).digest()[:6])


def _warn_of_order(tx: Transaction, book: Book, entries: list[LimitEntry]) -> None:
    one_per_risk_type = {(entry.member, entry.maintainer, entry.risk_type): entry for entry in entries}
    for entry in one_per_risk_type.values():
        known = len(tx.warnings)
        limits.warn_if_out_of_order(book, book.member(entry.member), entry.key)
        tx.warnings[known:] = [f"{entry.member}: {text}" for text in tx.warnings[known:]]
