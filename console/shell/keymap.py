"""The one registry behind keys, footer, help, the command line and the manual's key table."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

from domain.rights import Privilege


@dataclass(eq=False)
class Action:
    name: str
    keys: tuple[str, ...]
    help: str
    handler: Callable[..., Any]
    label: str
    on: tuple[type, ...]
    writes: Privilege | bool
    offline: bool
    shown: Callable[[Any], bool] | None
    complete: Callable[[Any, str], Iterable[str]] | None
    usage: str
    rank: int

    def __post_init__(self) -> None:
        if self.takes_members and not self.usage:
            self.usage = "[MEMBER…]" if "members" in self.wants else "[MEMBER]"

    @cached_property
    def wants(self) -> list[str]:
        return list(inspect.signature(self.handler).parameters)

    @cached_property
    def takes_rows(self) -> bool:
        return "row" in self.wants or "rows" in self.wants

    @cached_property
    def takes_members(self) -> bool:
        return "member" in self.wants or "members" in self.wants

    @property
    def is_command_everywhere(self) -> bool:
        """One that needs only a member can be typed in any pane, though its key works only in its own."""
        return self.takes_members and not {"self", "view", "row", "rows"} & {*self.wants}

    @property
    def is_basic(self) -> bool:
        """Whether it belongs to no feature. Such actions are listed after those of the features."""
        return self.handler.__module__.startswith("console.actions")

    def overlaps(self, other: "Action") -> bool:
        related = (issubclass(one, two) or issubclass(two, one) for one in self.on for two in other.on)
        return not self.on or not other.on or any(related)


# Sorted by rank, then by module, so that the order does not depend on the order of imports.
ACTIONS: list[Action] = []


def key_from_name(name: str) -> str:
    return name if len(name) == 1 else " " if name.lower() == "space" else name.lower()


class Keymap:
    """The actions' keys, with a user's changes."""

    def __init__(self, remapped: Mapping[str, Sequence[str]]) -> None:
        self._remapped = remapped
        self.action_of = lru_cache(maxsize=64)(self._action_of)

    def keys(self, action: Action) -> Sequence[str]:
        return self._remapped.get(action.name, action.keys)

    def _action_of(self, key: str, among: tuple[Action, ...]) -> Action | None:
        return next((one for one in among if key in self.keys(one)), None)

    def problems(self) -> list[str]:
        """Unknown names and clashes, among the actions registered so far."""
        names = {action.name for action in ACTIONS}
        problems = [f"there is no action {name}" for name in self._remapped if name not in names]
        for one, other in combinations(ACTIONS, 2):
            shared = [key for key in self.keys(one) if key in self.keys(other)]
            if shared and one.overlaps(other):
                problems.append(f"{shared[0]!r} would be the key of both {one.name} and {other.name}")
            elif one.name == other.name and one.overlaps(other):
                problems.append(f"two actions are named {one.name}")
        return problems
