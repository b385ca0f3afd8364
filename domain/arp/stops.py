"""Stopping, releasing and slowing down a member by hand."""

from domain.arp.book import Book
from domain.arp.causes import halt_causes, warn_of_remaining_causes
from domain.arp.commands import InterventionCommand, LiftSlowdown, ReleaseMember, SlowDownMember, StopMember
from domain.arp.state import Intervention, InterventionKind, Member
from domain.base import HOUSE
from domain.errors import Conflict, Forbidden, Invalid
from domain.events import EventDraft, Severity


def stop(book: Book, command: StopMember) -> None:
    member, actor = _acting(book, command)
    book.journal.check_version(member.version)
    if _stop_by(actor) in member.interventions:
        raise Conflict("already_stopped", f"{member.id} is already stopped by {_named(actor)}.")
    if member.halted_since:
        book.journal.warn(f"{member.id} is halted already. This stop is one more cause to lift.")
    member.interventions[_stop_by(actor)] = Intervention(
        book.journal.now, book.journal.caller.user, command.reason
    )
    event = _event(book, command, actor, "member_stopped", "Stopped", "stopped", True)
    member.version = book.record(member, event)
    book.settle(member, "stop")


def release(book: Book, command: ReleaseMember) -> None:
    member, actor = _acting(book, command)
    book.journal.check_version(member.version)
    if _stop_by(actor) not in member.interventions:
        causes = halt_causes(member, book.members[member.clearer] if member.clearer else None)
        others = "".join(f" {cause.text}. {cause.remedy}" for cause in causes)
        raise Conflict("not_stopped", f"{member.id} is not stopped by {_named(actor)}.{others}")
    del member.interventions[_stop_by(actor)]
    member.version = book.record(
        member, _event(book, command, actor, "member_released", "Released", "stopped", False)
    )
    book.settle(member, "stop_released")
    warn_of_remaining_causes(book, member)


def slow_down(book: Book, command: SlowDownMember) -> None:
    member, clearer = _acting_as_clearer(book, command)
    if "manual_slowdown" in member.interventions:
        raise Conflict("already_slowed", f"{member.id} is already slowed down by hand.")
    journal, delay_ms = book.journal, member.clearer_delay_ms
    if not delay_ms:
        message = f"A slowdown takes its delay from a level-2 limit. {clearer} has set none with a delay."
        raise Conflict("no_delay", message)
    member.interventions["manual_slowdown"] = Intervention(
        journal.now, journal.caller.user, command.reason, delay_ms
    )
    event = _event(book, command, clearer, "member_slowed", f"Slowed down ({delay_ms:,} ms)", "slowed", True)
    event.detail["delay_ms"] = delay_ms
    member.version = book.record(member, event)


def lift_slowdown(book: Book, command: LiftSlowdown) -> None:
    member, clearer = _acting_as_clearer(book, command)
    if member.interventions.pop("manual_slowdown", None) is None:
        raise Conflict("not_slowed", f"{member.id} is not slowed down by hand.")
    event = _event(book, command, clearer, "slowdown_lifted", "Slowdown lifted", "slowed", False)
    member.version = book.record(member, event)
    if member.delay_ms:
        book.journal.warn(f"{member.id} stays slowed by {member.delay_ms:,} ms, for a level-2 breach.")


def _acting(book: Book, command: InterventionCommand) -> tuple[Member, str]:
    """The member, and the organisation in whose name the caller acts."""
    member, caller = book.member(command.member), book.journal.caller
    actor = command.on_behalf_of or caller.organisation
    if member.id in (caller.organisation, actor):
        raise Forbidden("acting_on_oneself", f"{member.id} cannot act on itself.")
    if actor != caller.organisation and not caller.is_house:
        raise Forbidden("on_behalf_refused", "Only the house acts on behalf of a CM.", field="on_behalf_of")
    if actor not in (HOUSE, member.clearer):
        rule = f"must be {member.clearer}, its clearer" if member.clearer else "must be left out for a CM"
        raise Invalid("not_its_clearer", f"on_behalf_of for {member.id} {rule}.", field="on_behalf_of")
    return member, actor


def _acting_as_clearer(book: Book, command: InterventionCommand) -> tuple[Member, str]:
    """A slowdown is always the CM's, so the house need not say on whose behalf it acts."""
    member, _ = _acting(book, command)
    if member.clearer is None:
        raise Invalid("not_an_ncm", f"member must be an NCM, and {member.id} is a CM.", field="member")
    book.journal.check_version(member.version)
    return member, member.clearer


def _stop_by(actor: str) -> InterventionKind:
    return "house_stop" if actor == HOUSE else "clearer_stop"


def _named(actor: str) -> str:
    return "the house" if actor == HOUSE else actor


def _event(
    book: Book, command: InterventionCommand, actor: str, type: str, done: str, state: str, on: bool
) -> EventDraft:
    on_behalf_of = actor if actor != book.journal.caller.organisation else None
    for_whom = f"the house for {actor}" if on_behalf_of else _named(actor)
    return EventDraft(
        type=type,
        text=f"{done} by {for_whom}: {command.reason}",
        severity=Severity.WARNING if on else Severity.INFO,
        before={state: not on},
        after={state: on},
        detail={"by": actor, "reason": command.reason, "on_behalf_of": on_behalf_of},
    )
