"""Why something was refused. Each kind maps to one HTTP status."""

from typing import Any, ClassVar


class Refusal(Exception):
    """A stable `code` for programs, a sentence for people, and facts such as `field`, `limit`, `actual`."""

    status: ClassVar[int]

    def __init__(self, code: str, message: str, **facts: Any) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.facts = facts


class Unauthenticated(Refusal):
    status = 401


class Forbidden(Refusal):
    """The wrong actor, or one without the privilege."""

    status = 403


class NotFound(Refusal):
    """Unknown, or outside the caller's view. The two must read the same."""

    status = 404


class Conflict(Refusal):
    """The target is in the wrong state."""

    status = 409


class TooLarge(Refusal):
    status = 413


class Invalid(Refusal):
    """A value breaks a rule. Name the `field` among the facts."""

    status = 422


class Throttled(Refusal):
    status = 429


class Unavailable(Refusal):
    """The database cannot be reached or written just now."""

    status = 503


def member_not_found(member: str, field: str = "member") -> NotFound:
    return NotFound("member_not_found", f"Member {member} was not found.", field=field)


def not_logged_in() -> Unauthenticated:
    return Unauthenticated("not_logged_in", "Log in: the token is missing, has expired or was revoked.")
