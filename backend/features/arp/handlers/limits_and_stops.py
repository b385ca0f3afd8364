"""Each ARP command loads its member's family and leaves the decision to the domain."""

from datetime import date

from backend.core.hooks import at_end_of_day, handles
from backend.core.transaction import Transaction
from backend.features.arp.store import note_roster_change, open_book
from domain.arp import limits, moves, stops
from domain.arp.commands import (
    ChangeClearer,
    ChangeCurrency,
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


@handles
def change_clearer(tx: Transaction, command: ChangeClearer) -> None:
    tx.member(command.clearer, "clearer")
    with open_book(tx, [command.member, command.clearer]) as book:
        moves.change_clearer(book, command)
    note_roster_change(tx)


@handles
def change_currency(tx: Transaction, command: ChangeCurrency) -> None:
    with open_book(tx, [command.member]) as book:
        moves.plan_currency(book, command)
    # Its NCMs show the planned currency too.
    note_roster_change(tx)


@at_end_of_day
def start_planned_currencies(tx: Transaction, day: date) -> None:
    with open_book(tx, None) as book:
        moves.start_planned_currencies(book)
