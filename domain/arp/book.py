"""The members that one transaction works on. This is the only place where a status changes."""

from domain.arp.state import Member
from domain.calendar import wall_clock
from domain.errors import member_not_found
from domain.events import EventDraft, Severity
from domain.journal import Journal
from domain.legal import LegalTexts, legal_message

# What an NCM is told when its status follows its CM's.
_AS_SEEN_BY_CLIENT = {"breach": "clearer_breach", "stop": "clearer_stop"}

_REASON_TEXTS = {
    "breach": "level-3 breach",
    "clearer_breach": "its clearer breached level 3",
    "breach_released": "breach released",
    "stop": "stopped",
    "clearer_stop": "its clearer was stopped",
    "stop_released": "stop released",
    "joined_halted_clearer": "its new clearer is halted",
    "left_clearer": "moved to another clearer",
}


class Book:
    """Holds whole families. A family is a CM together with all of its NCMs."""

    def __init__(self, members: dict[str, Member], journal: Journal, texts: LegalTexts) -> None:
        self.members = members
        self.journal = journal
        self.changed: set[str] = set()
        self._texts = texts

    def member(self, id: str) -> Member:
        member = self.members.get(id)
        if member is None or not self.journal.caller.sees(id, member.clearer):
            raise member_not_found(id)
        return member

    def clients_of(self, clearer: Member) -> list[Member]:
        if clearer.clearer:
            return []
        return [member for member in self.members.values() if member.clearer == clearer.id]

    def has_cause(self, member: Member) -> bool:
        return member.has_own_cause or (
            member.clearer is not None and self.members[member.clearer].has_own_cause
        )

    def record(self, member: Member, event: EventDraft) -> int:
        """Emit an event that changed this member."""
        self.changed.add(member.id)
        about = {"member": member.id, "audience": event.audience or member.audience}
        return self.journal.emit(event.model_copy(update=about))

    def settle(self, member: Member, reason: str) -> None:
        """Update the status of `member` and of its NCMs after its causes for a halt have changed."""
        if self._update_status(member, reason):
            for recipient in member.audience:
                self._notify(recipient, member, reason)
        client_reason = _AS_SEEN_BY_CLIENT.get(reason, reason)
        for client in self.clients_of(member):
            if self._update_status(client, client_reason):
                self._notify(client.id, client, client_reason)

    def start_halted(self, newcomer: Member) -> None:
        """Sends the legal messages, but raises no alert for this one member, which has no orders yet."""
        newcomer.halted_since = self.journal.now
        for recipient in newcomer.audience:
            self._notify(recipient, newcomer, "joined_halted_clearer")

    def _update_status(self, member: Member, reason: str) -> bool:
        halted = self.has_cause(member)
        if halted == (member.halted_since is not None):
            return False
        before = member.status
        member.halted_since = self.journal.now if halted else None
        self.record(
            member,
            EventDraft(
                type="member_halted" if halted else "member_resumed",
                text=f"{member.id} is {'halted' if halted else 'active again'}: {_REASON_TEXTS[reason]}",
                severity=Severity.CRITICAL if halted else Severity.INFO,
                alert=halted,
                before={"status": before},
                after={"status": member.status},
                detail={"reason": reason},
            ),
        )
        return True

    def _notify(self, recipient: str, member: Member, reason: str) -> None:
        time = wall_clock(self.journal.now)
        self.journal.emit(
            legal_message(
                self._texts, reason, recipient=recipient, tid=member.id, clearer=member.clearer, time=time
            )
        )
