"""Each ARP command loads its member's family and leaves the decision to the domain."""

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.arp.store import open_book
from domain.arp import limits, stops
from domain.arp.commands import (
    DeleteArpLimit,
    LiftSlowdown,
    ReleaseArpLimit,
    ReleaseMember,
    SetArpLimit,
    SlowDownMember,
    StopMember,
)


@handles
def set_arp_limit(tx: Transaction, command: SetArpLimit) -> None:
    with open_book(tx, [command.member]) as book:
        limits.set_limit(book, command)


@handles
def delete_arp_limit(tx: Transaction, command: DeleteArpLimit) -> None:
    with open_book(tx, [command.member]) as book:
        limits.delete_limit(book, command)


@handles
def release_arp_limit(tx: Transaction, command: ReleaseArpLimit) -> None:
    with open_book(tx, [command.member]) as book:
        limits.release_limit(book, command)


@handles
def stop_member(tx: Transaction, command: StopMember) -> None:
    with open_book(tx, [command.member]) as book:
        stops.stop(book, command)


@handles
def release_member(tx: Transaction, command: ReleaseMember) -> None:
    with open_book(tx, [command.member]) as book:
        stops.release(book, command)


@handles
def slow_down_member(tx: Transaction, command: SlowDownMember) -> None:
    with open_book(tx, [command.member]) as book:
        stops.slow_down(book, command)


@handles
def lift_slowdown(tx: Transaction, command: LiftSlowdown) -> None:
    with open_book(tx, [command.member]) as book:
        stops.lift_slowdown(book, command)
