"""Acting on several members, whose families are loaded and saved once."""

from collections.abc import Callable
from typing import Any

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.arp.store import open_book
from domain.arp import limits, stops
from domain.arp.book import Book
from domain.arp.causes import warn_of_remaining_causes
from domain.arp.several import ReleaseArpLimits, ReleaseMembers, SeveralCommand, StopMembers
from domain.errors import Refusal

_RULES: dict[str, Callable[[Book, Any], None]] = {
    "stop_member": stops.stop,
    "release_member": stops.release,
    "lift_slowdown": stops.lift_slowdown,
    "release_arp_limit": limits.release_limit,
}


@handles
def stop_members(tx: Transaction, command: StopMembers) -> None:
    _apply_each(tx, command)


@handles
def release_members(tx: Transaction, command: ReleaseMembers) -> None:
    _apply_each(tx, command)


@handles
def release_arp_limits(tx: Transaction, command: ReleaseArpLimits) -> None:
    _apply_each(tx, command)


def _apply_each(tx: Transaction, command: SeveralCommand) -> None:
    with open_book(tx, {item.member for item in command.items}) as book:
        targets = {item.member: book.member(item.member) for item in command.items}
        for index, item in enumerate(command.items):
            tx.expected_version, earlier = item.expected_version, len(tx.warnings)
            try:
                _RULES[item.type](book, item)
            except Refusal as refusal:
                raise type(refusal)(
                    refusal.code, _about(item.member, refusal.message), **refusal.facts, item=index
                ) from None
            # A later item may lift the cause, so those that remain are listed at the end.
            tx.warnings[earlier:] = [
                _about(item.member, text) for text in tx.warnings[earlier:] if "stays halted" not in text
            ]
        for member in targets.values() if command.type != "stop_members" else ():
            warn_of_remaining_causes(book, member)
        tx.warnings[:] = dict.fromkeys(tx.warnings)


def _about(member: str, text: str) -> str:
    return text if member in text else f"{member}: {text}"
