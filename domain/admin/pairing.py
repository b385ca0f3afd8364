"""Whether two users can be taken for two people.

Whoever is shown a first or reset password can log in with it. So until it is confirmed who holds such a
login, it may be held by any user in its `password_seen_by`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from domain.errors import Forbidden
from domain.events import EventDraft, Severity
from domain.identity import Caller

SEEN_PASSWORD_NOTE = "Having seen a user's password, you cannot pair with that user until it is confirmed."


class Holder(NamedTuple):
    """A user, and the other users who may be the same person."""

    user: str
    password_seen_by: Sequence[str]

    @classmethod
    def of(cls, caller: Caller) -> "Holder":
        return cls(caller.user, caller.password_seen_by)

    @property
    def possible_users(self) -> set[str]:
        return {self.user, *self.password_seen_by}

    def sees_password_of(self, user: str) -> list[str]:
        """That user's new `password_seen_by`. A user who approves their own reset sees it too."""
        return sorted(self.possible_users - {user})


def objection_to_pair(requester: Holder, approver: Holder) -> Forbidden | None:
    for new, other in (requester, approver), (approver, requester):
        if other.user in new.password_seen_by:
            message = (
                f"{other.user} may know the password of {new.user}, so they do not count as two people. "
                f"An administrator who has not seen it must first confirm {new.user}."
            )
            return Forbidden("user_not_confirmed", message, user=new.user)
    return None


def alert_of_pair(requester: Holder, approver: Holder) -> EventDraft | None:
    """Such a pair may act, because a new member has no other users."""
    seen_by = sorted(requester.possible_users & approver.possible_users)
    if not seen_by:
        return None
    return EventDraft(
        type="unconfirmed_pair",
        text=(
            f"{requester.user} and {approver.user} acted as two people, but neither is confirmed, "
            f"and {' or '.join(seen_by)} may know both passwords"
        ),
        severity=Severity.WARNING,
        alert=True,
        detail={"users": [requester.user, approver.user], "password_seen_by": seen_by},
    )
