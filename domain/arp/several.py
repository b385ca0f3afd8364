"""Commands that act on several members at once, with one approval. They succeed or fail as a whole."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from domain.arp.commands import LiftSlowdown, ReleaseArpLimit, ReleaseMember, StopMember
from domain.commands import Command
from domain.rights import Privilege

# Few enough to be as quick under the write lock as the stop of a large clearer.
MAX_TARGETS = 100
_Length = Field(min_length=1, max_length=MAX_TARGETS, fail_fast=True)

Single = StopMember | ReleaseMember | ReleaseArpLimit | LiftSlowdown


class SeveralCommand(Command):
    """Each of the `items` is a command for one member, with its own `expected_version`."""

    verb: ClassVar[str]

    items: Sequence[Single]

    @field_validator("expected_version")
    @classmethod
    def _only_in_items(cls, version: int | None) -> None:
        if version is not None:
            raise ValueError("belongs in each of the items")

    def describe(self) -> str:
        members = ", ".join(dict.fromkeys(item.member for item in self.items))
        return f"{self.verb} {members}: {'; '.join(dict.fromkeys(item.reason for item in self.items))}"

    def as_given(self) -> dict[str, object]:
        return super().as_given() | {"items": [item.as_given() for item in self.items]}


class StopMembers(SeveralCommand):
    type: Literal["stop_members"] = "stop_members"
    privilege = Privilege.STOP_RELEASE
    verb = "Stop"

    items: Annotated[list[StopMember], _Length]


class ReleaseMembers(SeveralCommand):
    type: Literal["release_members"] = "release_members"
    privilege = Privilege.STOP_RELEASE
    verb = "Release"

    items: Annotated[list[ReleaseMember], _Length]


class ReleaseArpLimits(SeveralCommand):
    """Releases breaches, and lifts slowdowns that were ordered by hand."""

    type: Literal["release_arp_limits"] = "release_arp_limits"
    privilege = Privilege.LIMITS
    verb = "Release the breaches and slowdowns of"

    items: Annotated[list[ReleaseArpLimit | LiftSlowdown], _Length]
