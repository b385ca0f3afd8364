"""Commands that maintain members, users and their rights."""

from typing import Annotated, Literal

from pydantic import Field

from domain.base import MAX_BATCH, Currency, Identifier, Line, MemberId, UserId, Whole
from domain.commands import Command
from domain.events import EventDraft
from domain.lists import AtMost
from domain.money import counted
from domain.rights import PRIVILEGE_NAMES, Privilege, Role, role_list

LevelNumber = Annotated[Whole, Field(le=3)]


class SetMember(Command):
    """Admits a CM (give `currency`) or an NCM (give `clearer`), or renames a member."""

    type: Literal["set_member"] = "set_member"
    privilege = Privilege.REFERENCE_DATA

    member: MemberId
    name: Annotated[Line, Field(min_length=1)]
    clearer: MemberId | None = None
    currency: Currency | None = None

    def target_member(self) -> None:
        return None  # It need not exist yet.

    def describe(self) -> str:
        what = f"Set member {self.member} ({self.name})"
        if self.clearer:
            return f"{what}, cleared by {self.clearer}"
        return f"{what}, a CM in {self.currency}" if self.currency else what


class SetUser(Command):
    """Creates or changes a user of the caller's organisation, or with `member`, of another.

    A privilege missing from `levels` keeps its level, or if it is new gets the organisation's maximum.
    """

    type: Literal["set_user"] = "set_user"
    privilege = Privilege.USERS

    user: UserId
    member: MemberId | None = None
    name: Line | None = None
    roles: Annotated[list[Role], Field(min_length=1, max_length=len(Role))]
    levels: dict[Privilege, LevelNumber] = {}
    # Left out, it stays as it is, so that no change of roles lets a disabled user back in.
    enabled: bool | None = None

    def describe(self) -> str:
        levels = "".join(
            f", {PRIVILEGE_NAMES[privilege]} at {level}" for privilege, level in self.levels.items()
        )
        where = f" of {self.member}" if self.member else ""
        state = {None: "", True: ", enabled", False: ", disabled"}[self.enabled]
        return f"Set user {self.user}{where}: {role_list(self.roles)}{levels}{state}"


class ResetPassword(Command):
    type: Literal["reset_password"] = "reset_password"
    privilege = Privilege.USERS

    user: UserId

    def describe(self) -> str:
        return f"Reset the password of {self.user}"


class ConfirmUser(Command):
    """States that the right person holds the login, and has chosen its present password."""

    type: Literal["confirm_user"] = "confirm_user"
    privilege = Privilege.USERS
    stale_after = ("password_reset", "password_changed")

    user: UserId

    def is_concerned_by(self, event: EventDraft) -> bool:
        return bool(event.detail["user"] == self.user)

    def describe(self) -> str:
        return f"Confirm that the right person holds {self.user}"


class SetMaximum(Command):
    """The highest level at which the users of a member, or of the house, may hold a privilege."""

    type: Literal["set_maximum"] = "set_maximum"
    privilege = Privilege.USERS

    member: MemberId
    for_privilege: Privilege
    level: LevelNumber

    def describe(self) -> str:
        return f"Set the maximum of {self.member} for {PRIVILEGE_NAMES[self.for_privilege]} to {self.level}"


class IssueFeedToken(Command):
    type: Literal["issue_feed_token"] = "issue_feed_token"
    privilege = Privilege.USERS

    user: UserId
    days: Annotated[Whole, Field(ge=1, le=730)] = 365

    def describe(self) -> str:
        return f"Issue a token to feed {self.user}, good for {counted(self.days, 'day')}"


class RevokeTokens(Command):
    """One token of a user or, without `token_id`, all of them."""

    type: Literal["revoke_tokens"] = "revoke_tokens"
    privilege = Privilege.USERS

    user: UserId
    token_id: Identifier | None = None

    def describe(self) -> str:
        return f"Revoke {f'token {self.token_id}' if self.token_id else 'every token'} of {self.user}"


class ImportParties(Command):
    """Members, then maxima, then users: all of them or none."""

    type: Literal["import_parties"] = "import_parties"
    privilege = Privilege.USERS

    members: Annotated[list[SetMember], AtMost(MAX_BATCH)] = []
    maxima: Annotated[list[SetMaximum], AtMost(MAX_BATCH)] = []
    users: Annotated[list[SetUser], AtMost(1_000)] = []

    def describe(self) -> str:
        parts = [
            (len(self.members), "member", ""),
            (len(self.maxima), "maximum", "maxima"),
            (len(self.users), "user", ""),
        ]
        return f"Import {', '.join(counted(*part) for part in parts if part[0]) or 'nothing'}"
