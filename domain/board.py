"""The board: the summary that a console polls about once a second."""

from datetime import date, datetime
from typing import Literal

from domain.arp.views import MemberView
from domain.base import Model
from domain.commands import Request
from domain.events import Severity


class Notice(Model):
    """Something due, for the header. `command` is what to type after `:` to deal with it."""

    text: str
    severity: Severity = Severity.WARNING
    command: str | None = None


class Restriction(Model):
    """Something that keeps a member from trading freely, although its status may be ACTIVE."""

    member: str
    kind: Literal["block", "trader_stop", "closing_only"]
    text: str


def asks_for_stop(request: Request) -> bool:
    return request.command_type in ("stop_member", "stop_members", "stop_trader")


class Board(Model):
    # Ask with `since=cursor` to get only the members that changed.
    cursor: int
    # True if `members` is everyone in view. Then forget any member that is not among them.
    complete: bool
    members: list[MemberView]
    now: datetime
    business_day: date
    last_seq: int
    # The `seq` of the newest open alerts, and the number of all.
    alerts: list[int]
    alert_count: int
    pending_requests: int
    # Those among them that the caller may approve.
    to_approve: int
    notices: list[Notice]
    # When the last figure came for a member in view. None if none ever did.
    feed_at: datetime | None
    feed_silent: bool
    # These are always complete, whatever `since` is.
    restrictions: list[Restriction] = []
    # The members whose own figures are too old.
    stale: list[str] = []
    # The members with a halt that the caller's organisation has not acknowledged, the newest first.
    new_halts: list[str] = []
    # The stops that the caller's organisation has asked for, and that no second user has approved yet.
    waiting_stops: list[Request] = []


class Health(Model):
    status: str
    version: str
    now: datetime
    demo: bool
