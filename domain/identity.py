"""The caller with their rights, and the models for logging in."""

from collections.abc import Iterable

from pydantic import SecretStr

from domain.base import HOUSE, Identifier, Input, Model
from domain.rights import Kind, Level, Privilege, Role, is_feed

MIN_PASSWORD_LENGTH = 12
MAX_PASSWORD_LENGTH = 256


class Caller(Model):
    user: str
    organisation: str
    kind: Kind
    roles: list[Role]
    levels: dict[Privilege, Level]
    must_change_password: bool = False
    # Who may know the password besides its owner. It is empty once the user is confirmed.
    password_seen_by: list[str] = []
    has_second_factor: bool = False
    # True for a login that can do nothing until its user has enrolled a second factor.
    must_enrol: bool = False

    @property
    def is_house(self) -> bool:
        """Whether the caller has the house's powers. In a firm's own installation its administrators do."""
        return self.organisation == HOUSE or Role.HOUSE_ADMINISTRATOR in self.roles

    @property
    def stands_for(self) -> set[str]:
        return {self.organisation, HOUSE} if self.is_house else {self.organisation}

    def is_among(self, organisations: Iterable[str]) -> bool:
        return not self.stands_for.isdisjoint(organisations)

    @property
    def is_feed(self) -> bool:
        return is_feed(self.roles)

    def level(self, privilege: Privilege) -> Level:
        return self.levels.get(privilege, Level.NONE)

    def sees(self, member: str, clearer: str | None) -> bool:
        return self.is_house or self.organisation in (member, clearer)


class Credentials(Input):
    user: Identifier
    password: SecretStr
    # From the authenticator app of a user who has a second factor.
    code: Identifier | None = None


class Login(Model):
    token: str
    must_change_password: bool = False
    must_enrol: bool = False


class PasswordChange(Input):
    password: SecretStr
    new_password: SecretStr
