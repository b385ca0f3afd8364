"""One caller's consistent view of the database."""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Connection, Executable, Row, bindparam, or_, select, true

from backend.core.resources import Resources
from backend.db.prepared import Prepared
from backend.db.tables import head, members, revisions
from domain.base import HOUSE
from domain.errors import member_not_found
from domain.identity import Caller
from domain.rights import Kind, Level, Privilege, Role

T = TypeVar("T")

# The backend itself: end of day, expiries, set-up. No user ID can look like this one.
SYSTEM = Caller(
    user="(system)",
    organisation=HOUSE,
    kind=Kind.HOUSE,
    roles=[Role.HOUSE_ADMINISTRATOR],
    levels=dict.fromkeys(Privilege, Level.ALONE),
)


class Party(NamedTuple):
    id: str
    name: str
    clearer: str | None
    currency: str
    status: str
    delay_ms: int
    version: int


_PARTIES = select(*(members.c[name] for name in Party._fields)).order_by(members.c.id)
_PARTY = Prepared(_PARTIES.where(members.c.id == bindparam("id")))
_HEAD = select(head)
_REVISIONS = Prepared(select(revisions))


class Session:
    holds_write_lock = False

    def __init__(self, resources: Resources, connection: Connection, caller: Caller) -> None:
        self.resources = resources
        self.connection = connection
        self.caller = caller
        self.settings = resources.settings
        self.now: datetime = resources.clock()
        # A cache for what is valid only as long as this session lasts.
        self.memory: dict[Any, Any] = {}

    def rows(self, statement: Executable, **parameters: Any) -> Sequence[Row[*tuple[Any, ...]]]:
        return self.connection.execute(statement, parameters).all()

    def row(self, statement: Executable, **parameters: Any) -> Row[*tuple[Any, ...]] | None:
        return self.connection.execute(statement, parameters).first()

    def scalar(self, statement: Executable, **parameters: Any) -> Any:
        return self.connection.execute(statement, parameters).scalar()

    @cached_property
    def head(self) -> Row[*tuple[Any, ...]]:
        return self.connection.execute(_HEAD).one()

    def find_member(self, member: str) -> Party | None:
        """Any member, also one outside the caller's view."""
        row = _PARTY.first(self.connection, id=member)
        return Party(*row) if row else None

    def member(self, member: str, field: str = "member") -> Party:
        """A member in the caller's view. Any other is refused as not found."""
        party = self.find_member(member)
        if party is None or not self.caller.sees(party.id, party.clearer):
            raise member_not_found(member, field)
        return party

    def members(self, among: Collection[str] | None = None) -> dict[str, Party]:
        """Every member in the caller's view. A write names those that it needs, as there can be thousands."""
        wanted = true() if among is None else members.c.id.in_(among)
        return {row.id: Party(*row) for row in self.rows(_PARTIES.where(wanted, self.in_view(members.c.id)))}

    def in_view(self, member_column: ColumnElement[Any]) -> ColumnElement[bool]:
        """A condition: the column names a member that the caller sees."""
        if self.caller.is_house:
            return true()
        own, clients = self.caller.organisation, members.alias()
        return or_(
            member_column == own, member_column.in_(select(clients.c.id).where(clients.c.clearer == own))
        )

    @cached_property
    def _revisions(self) -> dict[str, str]:
        return {row.topic: row.token for row in _REVISIONS.run(self.connection)}

    def revision(self, topic: str) -> str:
        """Changes with each `touch` of the topic. It is random, so one that was rolled back never recurs."""
        return self._revisions.get(topic, "")

    def cached(self, topic: str, load: Callable[["Session"], T]) -> T:
        """What `load` gave for this revision of the topic. All callers share it: treat it as frozen."""
        revision = self.revision(topic)
        known = self.resources.memory.get((topic, load))
        if known is None or known[0] != revision:
            known = self.resources.memory[topic, load] = (revision, load(self))
        value: T = known[1]
        return value
