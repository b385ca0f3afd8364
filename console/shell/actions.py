"""The one registry behind keys, footer, help, the command line and the manual's key table."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, TypeVar

from domain.rights import Privilege

if TYPE_CHECKING:
    from console.shell.shell import Shell

Handler = TypeVar("Handler", bound=Callable[..., Any])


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
    shown: "Callable[[Shell], bool] | None"
    complete: "Callable[[Shell, str], Iterable[str]] | None"
    usage: str
    rank: int

    @cached_property
    def wants(self) -> list[str]:
        return list(inspect.signature(self.handler).parameters)

    @property
    def is_basic(self) -> bool:
        """Whether it is about getting around, and so listed after what the features bring."""
        return self.handler.__module__.startswith("console.actions")

    def overlaps(self, other: "Action") -> bool:
        related = (issubclass(one, two) or issubclass(two, one) for one in self.on for two in other.on)
        return not self.on or not other.on or any(related)


ACTIONS: list[Action] = []


def action(
    name: str,
    keys: str,
    help: str,
    *,
    label: str = "",
    on: type | tuple[type, ...] = (),
    writes: Privilege | bool = False,
    offline: bool = False,
    shown: "Callable[[Shell], bool] | None" = None,
    complete: "Callable[[Shell, str], Iterable[str]] | None" = None,
    usage: str = "",
    rank: int = 50,
) -> Callable[[Handler], Handler]:
    """Make a function, or a method of a view, an action. It may be async.

    `name` is its `:` command and its ID for remapping. `keys` are separated by spaces, and may be none.
    With a `label` it is in the footer, ordered by `rank`. A function works everywhere, or `on` some
    views; without a server only if it is `offline`. `writes` is True or the privilege that it takes.
    `shown` only keeps it out of the footer. `usage` and `complete` describe what follows the command.

    The handler gets what its parameters name: `shell`; `view`; `row`, under the cursor; `argument`,
    the text after the command; `member`, from that text or else from the row.
    """

    def register(handler: Handler) -> Handler:
        scope = on if isinstance(on, tuple) else (on,)
        plain_keys = tuple(map(key_from_name, keys.split()))
        made = Action(
            name, plain_keys, help, handler, label, scope, writes, offline, shown, complete, usage, rank
        )
        if "self" in made.wants:
            handler.__dict__["action"] = made
        else:
            ACTIONS.append(made)
        return handler

    return register


def register_methods(view: type) -> None:
    for method in vars(view).values():
        if isinstance(made := getattr(method, "action", None), Action):
            made.on, made.offline = (view,), True
            ACTIONS.append(made)


def key_from_name(name: str) -> str:
    return name if len(name) == 1 else " " if name.lower() == "space" else name.lower()


class Keymap:
    """The actions' keys, with a user's changes."""

    def __init__(self, remapped: Mapping[str, Sequence[str]]) -> None:
        self._remapped = remapped

    def keys(self, action: Action) -> Sequence[str]:
        return self._remapped.get(action.name, action.keys)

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
