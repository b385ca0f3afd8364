"""The caller with their rights, and the models for logging in."""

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

    @property
    def is_house(self) -> bool:
        return self.organisation == HOUSE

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


class Login(Model):
    token: str
    must_change_password: bool = False


class PasswordChange(Input):
    password: SecretStr
    new_password: SecretStr
