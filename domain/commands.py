"""The base class of commands, their outcomes, and requests for a second user's approval."""

from datetime import datetime
from typing import Any, ClassVar, Literal, Self

from pydantic import SecretStr, model_validator

from domain.base import Identifier, Input, Model, Reason, Whole
from domain.events import EventDraft
from domain.identity import Caller
from domain.rights import Privilege


class Command(Input):
    """A subclass sets `type` to a literal with that default, names its privilege, and describes itself."""

    type: str
    expected_version: Whole | None = None

    privilege: ClassVar[Privilege]
    # The types of event after which a waiting request can no longer be approved, if they concern it.
    stale_after: ClassVar[tuple[str, ...]] = ()
    # True if even a user at level 3 must wait for a second user.
    always_four_eyes: ClassVar[bool] = False

    def describe(self) -> str:
        """One line in the imperative, for the second user and the log: `Stop NOVLO: margin call missed`."""
        raise NotImplementedError

    def target_member(self) -> str | None:
        """The member acted on. If it is outside the caller's view, the command is "not found"."""
        member: str | None = getattr(self, "member", None) or getattr(self, "participant", None)
        return member

    def privilege_for(self, caller: Caller) -> Privilege:
        """Override where the privilege depends on the fields or on who asks."""
        return self.privilege

    def is_concerned_by(self, event: EventDraft) -> bool:
        """Asked of the events in `stale_after`."""
        return event.member == self.target_member()

    def as_given(self) -> dict[str, Any]:
        """As JSON values, without the fields that are at their defaults."""
        return {"type": self.type} | self.model_dump(mode="json", exclude_defaults=True)


class Consequences(Model):
    """What a command did, or would do."""

    events: list[EventDraft] = []
    warnings: list[str] = []
    result: dict[str, Any] = {}


class Outcome(Consequences):
    """A preview is `done`, as if approved, with `preview` set."""

    status: Literal["done", "pending"]
    request_id: str | None = None
    expires_at: datetime | None = None
    preview: bool = False
    needs_second_user: bool = False
    # One-time passwords and tokens by label. They are shown once and never stored.
    secrets: dict[str, str] = {}


RequestStatus = Literal["pending", "approved", "rejected", "withdrawn", "expired"]


class Request(Model):
    """A command that waits, or waited, for a second user."""

    id: str
    status: RequestStatus
    organisation: str
    requested_by: str
    requested_at: datetime
    expires_at: datetime
    privilege: Privilege
    command_type: str
    member: str | None
    summary: str
    decided_by: str | None = None
    decided_at: datetime | None = None
    may_decide: bool = False
    may_withdraw: bool = False
    # Who may know the requester's password, and so cannot approve.
    password_seen_by: list[str] = []


class RequestDetails(Request):
    """For a pending request, `consequences` are those of approving now, or `obstacle` says why it fails."""

    command: dict[str, Any]
    consequences: Consequences | None = None
    obstacle: str | None = None


class Approval(Input):
    """Empty from the approver's own console."""

    user: Identifier | None = None
    password: SecretStr | None = None
    # From the authenticator app of a second user who has a second factor.
    code: Identifier | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.user is None) != (self.password is None):
            raise ValueError("must have both user and password, or neither")
        if self.code and self.user is None:
            raise ValueError("must have a user and a password to go with the code")
        return self


class Rejection(Input):
    reason: Reason | None = None
