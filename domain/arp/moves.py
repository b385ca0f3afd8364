"""A change of clearer, and a change of clearing currency."""

from collections.abc import Sequence
from datetime import date

from domain.arp.book import Book
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.arp.limits import remove_limit
from domain.arp.state import InterventionKind, Member
from domain.calendar import add_business_days, calendar_day, wall_clock
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.money import counted

# The events with which the old clearer's limits, and its stops of traders, end in a move.
_ENDED_BY = {
    "trader_released": "stops of traders",
    "arp_limit_deleted": "risk limits",
    "pretrade_limit_deleted": "pre-trade limits",
    "tsl_changed": "size limits",
}
_INTERVENTION_NAMES: dict[InterventionKind, str] = {"clearer_stop": "stop", "manual_slowdown": "slowdown"}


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

    # Two events, so that neither CM learns of the other.
    _leave(book, member, old)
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
    if new.id in member.suspended_stops:
        _restore_stop(book, member, new.id)
        book.settle(member, "stop")
    else:
        book.settle(member, "joined_halted_clearer" if book.has_cause(member) else "left_clearer")


def _leave(book: Book, member: Member, clearer: str) -> None:
    for key in [key for key in member.limits if key.maintainer == clearer]:
        remove_limit(book, member, key, f"fell away with clearer {clearer}")
    # Only those of level 3 have outlasted their limits.
    breaches = [key for key in member.breaches if key.maintainer == clearer]
    for key in breaches:
        del member.breaches[key]
    if stop := member.interventions.get("clearer_stop"):
        member.suspended_stops[clearer] = stop
        book.journal.warn(f"The stop by {clearer} ends. It holds again if {member.id} returns to {clearer}.")
    left = EventDraft(
        type="clearer_left",
        text=f"Left clearer {clearer}",
        before={"clearer": clearer},
        detail={
            "ended": [kind for kind in _INTERVENTION_NAMES if member.interventions.pop(kind, None)],
            "breaches": [str(key) for key in breaches],
            "clearer_halted": book.members[clearer].has_own_cause,
        },
    )
    book.record(member, left)


def _restore_stop(book: Book, member: Member, clearer: str) -> None:
    stop = member.interventions["clearer_stop"] = member.suspended_stops.pop(clearer)
    which = f"The stop by {clearer} of {wall_clock(stop.at)}"
    event = EventDraft(
        type="stop_restored",
        text=f"{which} was never released, and holds again: {stop.reason}",
        severity=Severity.WARNING,
        alert=True,
        before={"stopped": False},
        after={"stopped": True},
        detail={"by": clearer, "reason": stop.reason},
    )
    member.version = book.record(member, event)


def alert_of_move(events: Sequence[EventDraft]) -> EventDraft | None:
    """From all events of a move, one alert for the old clearer and the house. None if nothing has ended."""
    left = next(event for event in events if event.type == "clearer_left")
    clearer = (left.before or {})["clearer"]
    # What the new clearer is told of, such as the NCM's own limits in another currency, is not the old one's.
    types = {event.type for event in events if set(event.audience or ()) <= {left.member, clearer}}
    ended = [
        *(_INTERVENTION_NAMES[kind] for kind in left.detail["ended"]),
        *(["halt"] if left.detail["clearer_halted"] else []),
        *(["level-3 breach"] if left.detail["breaches"] else []),
        *(name for type, name in _ENDED_BY.items() if type in types),
    ]
    if not ended:
        return None
    return EventDraft(
        type="clearer_controls_ended",
        text=f"The move away from {clearer} has ended its {', '.join(ended)}",
        severity=Severity.WARNING,
        alert=True,
        member=left.member,
        detail={"clearer": clearer, "ended": ended},
        audience=(clearer,),
    )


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
        member.next_currency = member.next_currency_from = None
        text = f"The change to {before} is called off"
    else:
        day = add_business_days(calendar_day(book.journal.now), 1)
        member.next_currency, member.next_currency_from = command.currency, day
        text = f"Clears in {command.currency} from {day}"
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


def start_planned_currencies(book: Book, today: date) -> None:
    for clearer in book.members.values():
        if (currency := clearer.next_currency) and (clearer.next_currency_from or today) <= today:
            clearer.next_currency = clearer.next_currency_from = None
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
