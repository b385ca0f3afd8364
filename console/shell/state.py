"""What the console knows. It changes only through `ServerSync` and the user's login."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from domain.arp.views import MemberView
from domain.board import Board
from domain.events import Event
from domain.identity import Caller
from domain.rights import Level, Privilege

RECENT_EVENTS = 200


@dataclass
class State:
    caller: Caller | None = None
    # The latest board. Its members are only those that changed: read `members` instead.
    board: Board | None = None
    live_members: dict[str, MemberView] = field(default_factory=dict)
    recent_events: deque[Event] = field(default_factory=lambda: deque(maxlen=RECENT_EVENTS))
    # While this is set the console shows the past and is read-only.
    as_of: datetime | None = None
    past_members: dict[str, MemberView] = field(default_factory=dict)
    # Goes up whenever `members` changes, or the feed falls silent or comes back.
    revision: int = 0
    _counted: tuple[int, Counter[str]] | None = None

    @property
    def members(self) -> Mapping[str, MemberView]:
        return self.past_members if self.as_of else self.live_members

    @property
    def now(self) -> datetime:
        """The server's time, as last heard."""
        return self.board.now if self.board else datetime.now(UTC)

    @property
    def me(self) -> Caller:
        assert self.caller, "views and actions run only after a login"
        return self.caller

    @property
    def feed_is_silent(self) -> bool:
        """Whether the feed has stopped. A time to a limit would then be computed from old figures."""
        return self.board is not None and self.board.feed_silent

    def holds(self, privilege: Privilege) -> bool:
        return self.caller is not None and self.caller.level(privilege) > Level.NONE

    def is_open_alert(self, event: Event) -> bool:
        return event.alert and self.board is not None and event.seq in self.board.alerts

    def conditions(self) -> Counter[str]:
        """How many members are halted, slowed down and so on."""
        if self._counted is None or self._counted[0] != self.revision:
            self._counted = self.revision, Counter(member.condition for member in self.members.values())
        return self._counted[1]

    def take_board(self, board: Board) -> None:
        if board.feed_silent != self.feed_is_silent:
            self.revision += 1
        self.board = board.model_copy(update={"members": []})
        if board.complete:
            self.live_members = {}
        if board.complete or board.members:
            self.live_members.update((member.id, member) for member in board.members)
            self.revision += 1

    def show_past(self, moment: datetime | None, members: Sequence[MemberView]) -> None:
        self.as_of, self.past_members = moment, {member.id: member for member in members}
        self.revision += 1
