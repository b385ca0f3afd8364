"""Admitting and renaming members."""

from collections import Counter
from collections.abc import Iterable

from domain.admin.commands import SetMember
from domain.arp.book import Book
from domain.arp.state import Member
from domain.base import HOUSE
from domain.errors import Conflict, Invalid, member_not_found
from domain.events import EventDraft, Severity
from domain.money import counted


def set_member(book: Book, command: SetMember, *, among_many: bool = False) -> None:
    """With `among_many`, a newcomer's halt is left to `alerts_of_halted`."""
    if command.member == HOUSE:
        raise Invalid("reserved_id", f"member must not be {HOUSE}.", field="member")
    if command.member in book.members:
        _rename(book, command)
        return
    member = Member(command.member, command.name, command.clearer, _currency_of_new(book, command))
    book.journal.check_version(0)
    book.members[member.id] = member
    member.version = book.record(member, admission(member))
    if book.has_cause(member) and among_many:
        book.start_halted(member)
    elif book.has_cause(member):
        book.settle(member, "joined_halted_clearer")


def alerts_of_halted(newcomers: Iterable[Member]) -> list[EventDraft]:
    """One for each halted CM. Thousands of alerts would hold the write lock for seconds."""
    counts = Counter(member.clearer for member in newcomers if member.halted_since)
    return [
        EventDraft(
            type="admitted_halted",
            text=f"{counted(count, 'new NCM')} of {clearer} halted from the start, because it is halted",
            severity=Severity.CRITICAL,
            alert=True,
            member=clearer,
            detail={"count": count},
        )
        for clearer, count in counts.items()
    ]


def admission(member: Member) -> EventDraft:
    role = f"an NCM of {member.clearer}" if member.clearer else f"a CM in {member.currency}"
    return EventDraft(
        type="member_added",
        text=f"{member.name} is admitted as {role}",
        member=member.id,
        after={"name": member.name, "clearer": member.clearer, "currency": member.currency},
        audience=member.audience,
    )


def _currency_of_new(book: Book, command: SetMember) -> str:
    if command.clearer is None:
        if command.currency is None:
            raise Invalid(
                "currency_missing", "currency is required for a CM, and clearer for an NCM.", field="currency"
            )
        return command.currency
    clearer = book.members.get(command.clearer)
    if clearer is None:
        raise member_not_found(command.clearer, "clearer")
    if clearer.clearer:
        raise Invalid("not_a_cm", f"clearer must be a CM, and {clearer.id} is an NCM.", field="clearer")
    if command.currency not in (None, clearer.currency):
        raise Invalid(
            "wrong_currency", f"currency must be {clearer.currency}, its clearer's.", field="currency"
        )
    return clearer.currency


def _rename(book: Book, command: SetMember) -> None:
    member = book.member(command.member)
    book.journal.check_version(member.version)
    # Both have consequences that a routine import must not set off.
    for field in ("clearer", "currency"):
        if getattr(command, field) not in (None, getattr(member, field)):
            present = getattr(member, field) or "none"
            message = f"{member.id} has {field} {present}. Only change_{field} changes it."
            raise Conflict(f"other_{field}", message, field=field)
    if command.name != member.name:
        event = EventDraft(
            type="member_renamed",
            text=f"Is now called {command.name}",
            before={"name": member.name},
            after={"name": command.name},
        )
        member.name, member.version = command.name, book.record(member, event)
