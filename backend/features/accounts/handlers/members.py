"""Admitting and renaming members."""

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.arp.store import note_roster_change, open_book, save
from domain.admin.commands import SetMember
from domain.arp.state import Member
from domain.base import HOUSE
from domain.errors import Conflict, Invalid
from domain.events import EventDraft


@handles
def set_member(tx: Transaction, command: SetMember) -> None:
    if command.member == HOUSE:
        raise Invalid("reserved_id", f"member must not be {HOUSE}.", field="member")
    if tx.find_member(command.member):
        _rename(tx, command)
        return
    currency = _currency_of_new(tx, command)
    tx.check_version(0)
    save(tx, [Member(command.member, command.name, command.clearer, currency)])
    with open_book(tx, [command.member]) as book:
        member = book.member(command.member)
        member.version = book.record(member, admission(member))
        book.settle(member, "joined_halted_clearer")
    note_roster_change(tx)


def admission(member: Member) -> EventDraft:
    role = f"an NCM of {member.clearer}" if member.clearer else f"a CM in {member.currency}"
    return EventDraft(
        type="member_added",
        text=f"{member.name} is admitted as {role}",
        member=member.id,
        after={"name": member.name, "clearer": member.clearer, "currency": member.currency},
        audience=member.audience,
    )


def _currency_of_new(tx: Transaction, command: SetMember) -> str:
    if command.clearer is None:
        if command.currency is None:
            raise Invalid(
                "currency_missing", "currency is required for a CM, and clearer for an NCM.", field="currency"
            )
        return command.currency
    clearer = tx.member(command.clearer, "clearer")
    if clearer.clearer:
        raise Invalid("not_a_cm", f"clearer must be a CM, and {clearer.id} is an NCM.", field="clearer")
    if command.currency not in (None, clearer.currency):
        raise Invalid(
            "wrong_currency", f"currency must be {clearer.currency}, its clearer's.", field="currency"
        )
    return clearer.currency


def _rename(tx: Transaction, command: SetMember) -> None:
    with open_book(tx, [command.member]) as book:
        member = book.member(command.member)
        tx.check_version(member.version)
        # Both have consequences that a routine import must not set off.
        for field in ("clearer", "currency"):
            if getattr(command, field) not in (None, getattr(member, field)):
                present = getattr(member, field) or "none"
                message = f"{member.id} has {field} {present}. Only change_{field} changes it."
                raise Conflict(f"other_{field}", message, field=field)
        if command.name != member.name:
            names = {"before": {"name": member.name}, "after": {"name": command.name}}
            event = EventDraft.model_validate(
                {"type": "member_renamed", "text": f"Is now called {command.name}"} | names
            )
            member.name, member.version = command.name, book.record(member, event)
