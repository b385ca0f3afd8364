"""Users and maxima as an administrator sees them."""

from datetime import datetime

from domain.base import Model
from domain.rights import Level, Privilege, Role


class TokenView(Model):
    id: str
    issued_at: datetime
    expires_at: datetime


class UserView(Model):
    id: str
    name: str
    organisation: str
    roles: list[Role]
    levels: dict[Privilege, Level]
    enabled: bool
    must_change_password: bool
    tokens: list[TokenView]
    version: int
    # Who may know the password besides its owner. It is empty once the user is confirmed.
    password_seen_by: list[str] = []
    has_second_factor: bool = False
    # Whether the user's organisation requires one.
    second_factor_required: bool = False


class MaximumView(Model):
    member: str
    privilege: Privilege
    level: Level
    version: int
