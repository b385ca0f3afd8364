"""A change of clearer, and a change of clearing currency."""

from domain.arp.book import Book
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.arp.limits import remove_limit
from domain.arp.state import Member
from domain.calendar import add_business_days, business_day
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.money import counted


def change_clearer(book: Book, command: ChangeClearer) -> None:
    member, new = book.member(command.member), book.member(command.clearer)
    old = member.clearer
    if old is None:
        raise Invalid("not_an_ncm", f"member must be an NCM, and {member.id} is a CM.", field="member")
    if new.clearer is not None:
        raise Invalid("not_a_cm", f"clearer must be a CM, and {new.id} is an NCM.", field="clearer")
    book.journal.check_version(member.version)
    if old == new.id:
        raise Conflict("same_clearer", f"{member.id} already clears through {new.id}.")

    for key in [key for key in member.limits if key.maintainer == old]:
        remove_limit(book, member, key, f"fell away with clearer {old}")
    member.breaches = {key: breach for key, breach in member.breaches.items() if key.maintainer != old}
    ended = [kind for kind in ("clearer_stop", "manual_slowdown") if member.interventions.pop(kind, None)]
    # Two events, so that neither CM learns of the other.
    book.record(
        member,
        EventDraft(
            type="clearer_left", text=f"Left clearer {old}", before={"clearer": old}, detail={"ended": ended}
        ),
    )
    member.clearer = new.id
    joined = EventDraft(
        type="clearer_joined",
        text=f"Now clears through {new.id}",
        severity=Severity.WARNING,
        after={"clearer": new.id},
    )
    member.version = book.record(member, joined)
    if member.currency != new.currency:
        _switch_currency(book, member, new.currency)
    book.settle(member, "joined_halted_clearer" if book.has_cause(member) else "left_clearer")


def plan_currency(book: Book, command: ChangeCurrency) -> None:
    member = book.member(command.member)
    if member.clearer is not None:
        message = f"member must be a CM: {member.id} has the currency of its clearer."
        raise Invalid("not_a_cm", message, field="member")
    book.journal.check_version(member.version)
    before = member.next_currency
    if command.currency == (before or member.currency):
        raise Conflict("same_currency", f"{member.id} is already set to clear in {command.currency}.")
    if command.currency == member.currency:
        member.next_currency, text = None, f"The change to {before} is called off"
    else:
        day = add_business_days(business_day(book.journal.now), 1)
        member.next_currency, text = command.currency, f"Clears in {command.currency} from {day}"
        limits = sum(len(each.limits) for each in [member, *book.clients_of(member)])
        if limits:
            book.journal.warn(
                f"On {day} this removes {counted(limits, 'limit')} of {member.id} and its NCMs."
            )
    event = EventDraft(
        type="currency_change_planned",
        text=text,
        before={"next_currency": before},
        after={"next_currency": member.next_currency},
    )
    member.version = book.record(member, event)


def start_planned_currencies(book: Book) -> None:
    for clearer in book.members.values():
        if currency := clearer.next_currency:
            clearer.next_currency = None
            for member in [clearer, *book.clients_of(clearer)]:
                _switch_currency(book, member, currency)


def _switch_currency(book: Book, member: Member, currency: str) -> None:
    for key in list(member.limits):
        remove_limit(book, member, key, f"removed with the change to {currency}")
    event = EventDraft(
        type="currency_changed",
        text=f"Now clears in {currency}, and has no ARP limits until they are set again",
        severity=Severity.WARNING,
        alert=True,
        before={"currency": member.currency},
        after={"currency": currency},
    )
    # Figures in the old currency must not be held against limits in the new one.
    member.currency, member.figures = currency, {}
    member.version = book.record(member, event)
