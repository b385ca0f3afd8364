"""The shift handover: its commands and its view."""

from datetime import datetime
from typing import Literal

from domain.arp.views import MemberView
from domain.base import Model
from domain.commands import Command, Request
from domain.documentation import DocumentationTask, Text
from domain.events import Event
from domain.rights import Privilege


class WriteHandoverNote(Command):
    """Notes add up, so one operator's never overwrites another's."""

    type: Literal["write_handover_note"] = "write_handover_note"
    privilege = Privilege.SHIFT

    note: Text

    def describe(self) -> str:
        return "Leave a note for the next shift"


class AcceptHandover(Command):
    """Starts the next shift. With the handover's `version`, a note that came meanwhile is not missed."""

    type: Literal["accept_handover"] = "accept_handover"
    privilege = Privilege.SHIFT

    def describe(self) -> str:
        return "Accept the handover"


class Note(Model):
    at: datetime
    user: str
    text: str


class Handover(Model):
    """Long lists hold their newest entries, and a count says how many there are."""

    organisation: str
    now: datetime
    version: int
    # When this shift began, and who accepted it. Without an acceptance it is the last 12 hours.
    since: datetime
    accepted_by: str | None
    # For the next shift, and those that this shift was given.
    notes: list[Note]
    earlier_notes: list[Note]
    halted: list[MemberView]
    slowed: list[MemberView]
    alerts: list[Event]
    alert_count: int
    requests: list[Request]
    documentation: list[DocumentationTask]
    changes: list[Event]
    change_count: int
