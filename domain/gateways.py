"""What a FIX gateway reports of itself, and what the server makes of that."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from domain.base import Identifier, Input, Line, MemberId, Model, Reason, Whole
from domain.commands import Command
from domain.rights import Privilege

REPORT_SECONDS = 2
SILENT_AFTER_SECONDS = 10

Mode = Literal["inline", "drop_copy"]
SessionState = Literal["down", "logging_on", "up", "silent", "logging_out"]
Trouble = Literal["silent", "stopped", "venue_down"]

TROUBLE_WORDS: dict[Trouble, str] = {
    "silent": "is silent",
    "stopped": "was shut down",
    "venue_down": "has no venue",
}


class SessionStatus(Input):
    comp_id: Identifier
    # None for the session with the venue.
    member: MemberId | None = None
    state: SessionState
    # In and out together, since the last report.
    messages_per_second: Annotated[float, Field(ge=0, le=1e9)] = 0
    # Since the last message came in. An age needs no agreement between the two clocks.
    quiet_seconds: Annotated[float, Field(ge=0, le=1e9)] | None = None
    problem: Line | None = None


class GatewayStatus(Input):
    name: Identifier
    mode: Mode
    version: Identifier
    members: Annotated[list[MemberId], Field(max_length=1_000)]
    venue: SessionStatus
    clients: Annotated[list[SessionStatus], Field(max_length=1_000)] = []
    open_orders: Whole = 0
    cancels_unconfirmed: Whole = 0
    # What the venue reported and Riskdesk's book lacks, since the gateway started.
    unbooked: Whole = 0
    last_unbooked: Line | None = None
    stopping: bool = False

    @property
    def trouble(self) -> Trouble | None:
        return "stopped" if self.stopping else None if self.venue.state == "up" else "venue_down"


class SessionView(Model):
    comp_id: str
    member: str | None
    state: SessionState
    messages_per_second: float
    last_message_at: datetime | None
    problem: str | None


class GatewayView(Model):
    """A member that it only serves sees its own sessions, and none of the counts."""

    organisation: str
    name: str
    mode: Mode
    version: str
    reported_at: datetime
    trouble: Trouble | None
    members: list[str]
    venue: SessionView
    clients: list[SessionView]
    open_orders: int | None = None
    cancels_unconfirmed: int | None = None
    unbooked: int | None = None
    last_unbooked: str | None = None


class ForgetGateway(Command):
    """Takes a retired gateway of the caller's organisation off the list."""

    type: Literal["forget_gateway"] = "forget_gateway"
    privilege = Privilege.SHIFT

    name: Identifier
    reason: Reason

    def describe(self) -> str:
        return f"Forget the gateway {self.name}: {self.reason}"
