"""Events, which record every outcome, and the queries on the event log."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any

from pydantic import AwareDatetime, Field

from domain.base import Identifier, Input, Line, Model, Whole

EVERYONE = "*"
MAX_EVENT_PAGE = 1_000

LogId = Annotated[str, Field(max_length=500)]


class Severity(StrEnum):
    INFO = "info"
    WARNING = "warning"
    CRITICAL = "critical"

    def and_worse(self) -> list["Severity"]:
        severities = list(Severity)
        return severities[severities.index(self) :]


class EventDraft(Model):
    """An event before the log has numbered it. `before`, `after` and `detail` hold JSON values only."""

    type: str
    text: str
    severity: Severity = Severity.INFO
    member: str | None = None
    before: dict[str, Any] | None = None
    after: dict[str, Any] | None = None
    detail: dict[str, Any] = {}
    # An alert stays open for each organisation that sees it, until that organisation acknowledges it.
    alert: bool = False
    # Legal messages only.
    recipient: str | None = None
    tid: str | None = None
    # Who may read it besides the house: up to two organisations, or EVERYONE. None means `member` and its CM.
    audience: tuple[str, ...] | None = Field(default=None, exclude=True)


class Event(EventDraft):
    seq: int
    at: datetime
    # None where the system acted: end of day, an expiry.
    user: str | None = None
    approved_by: str | None = None
    hash: str = ""


class EventPage(Model):
    """Oldest first. Ask with `after=next` for newer events, and `before=previous` for older ones."""

    items: list[Event]
    next: int
    previous: int | None = None
    # A restore changes it. Ask with it, to be told when your cursor no longer holds.
    log_id: str = ""


class EventFilter(Input):
    member: Identifier | None = None
    # This severity and worse.
    severity: Severity | None = None
    type: Annotated[list[Identifier], Field(max_length=50)] = []
    since: AwareDatetime | None = None
    until: AwareDatetime | None = None
    text: Line | None = None
    unacknowledged: bool = False


class EventQuery(EventFilter):
    after: Whole = 0
    log_id: LogId | None = None
    # Pages backwards: the last `limit` events below this number.
    before: Whole | None = None
    # The last `limit` events of all.
    latest: bool = False
    limit: Annotated[int, Field(ge=1, le=MAX_EVENT_PAGE)] = MAX_EVENT_PAGE
    wait: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0
