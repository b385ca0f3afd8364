"""A second factor: the six-digit codes of an authenticator app (TOTP, RFC 6238)."""

from typing import Literal

from pydantic import SecretStr

from domain.base import Identifier, Input, MemberId, Model, UserId
from domain.commands import Command
from domain.events import EventDraft
from domain.rights import Privilege


class EnrolmentStart(Input):
    password: SecretStr


class Enrolment(Model):
    """What the app needs. It scans `uri` as a QR code, or its user types `key`."""

    key: str
    uri: str

    @property
    def key_in_groups(self) -> str:
        return " ".join(self.key[start : start + 4] for start in range(0, len(self.key), 4))


class EnrolmentProof(Input):
    code: Identifier


class RequireSecondFactor(Command):
    """From their next login, the users of the caller's organisation, or of `member`, must enrol an app."""

    type: Literal["require_second_factor"] = "require_second_factor"
    privilege = Privilege.USERS

    member: MemberId | None = None
    required: bool = True

    def describe(self) -> str:
        where = f" at {self.member}" if self.member else ""
        return f"{'Require' if self.required else 'No longer require'} a second factor{where}"


class ResetSecondFactor(Command):
    """Forgets a user's app, as after a lost phone, and ends the user's logins."""

    type: Literal["reset_second_factor"] = "reset_second_factor"
    privilege = Privilege.USERS
    always_four_eyes = True
    stale_after = ("second_factor_enrolled",)

    user: UserId

    def is_concerned_by(self, event: EventDraft) -> bool:
        return bool(event.detail["user"] == self.user)

    def describe(self) -> str:
        return f"Reset the second factor of {self.user}"
