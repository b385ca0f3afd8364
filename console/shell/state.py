"""What the console knows. It changes only through `ServerSync` and the user's login."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from domain.arp.views import MemberView
from domain.board import Board, Restriction
from domain.events import Event
from domain.identity import Caller
from domain.rights import Level, Privilege

RECENT_EVENTS = 200


@dataclass(eq=False)
class State:
    caller: Caller | None = None
    # The latest board. Its members are only those that changed: read `members` instead.
    board: Board | None = None
    live_members: dict[str, MemberView] = field(default_factory=dict)
    recent_events: deque[Event] = field(default_factory=lambda: deque(maxlen=RECENT_EVENTS))
    # While this is set the console shows the past and is read-only.
    as_of: datetime | None = None
    past_members: dict[str, MemberView] = field(default_factory=dict)
    # Goes up whenever `members` changes, or `remarks` does.
    revision: int = 0
    # What the board says of members besides their views. Compare it to notice a change.
    remarks: object = None
    _restrictions: dict[str, list[Restriction]] = field(default_factory=dict)
    _stale: frozenset[str] = frozenset()
    _counted: tuple[int, tuple[int, int]] | None = None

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

    def restrictions(self, member: str) -> Sequence[Restriction]:
        return () if self.as_of else self._restrictions.get(member, ())

    def is_stale(self, member: str) -> bool:
        return not self.as_of and member in self._stale

    def holds(self, privilege: Privilege) -> bool:
        return self.caller is not None and self.caller.level(privilege) > Level.NONE

    def is_open_alert(self, event: Event) -> bool:
        return event.alert and self.board is not None and event.seq in self.board.alerts

    def halted_and_slowed(self) -> tuple[int, int]:
        """How many members are halted, and how many others slowed down. It counts now, even in the past."""
        if self._counted is None or self._counted[0] != self.revision:
            held = [one.status for one in self.live_members.values() if one.delay_ms or one.status == "HALT"]
            self._counted = self.revision, (held.count("HALT"), held.count("ACTIVE"))
        return self._counted[1]

    def take_board(self, board: Board) -> None:
        if (remarks := (board.stale, board.restrictions)) != self.remarks:
            self.remarks = remarks
            self._stale, self._restrictions = frozenset(board.stale), {}
            for restriction in board.restrictions:
                self._restrictions.setdefault(restriction.member, []).append(restriction)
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
