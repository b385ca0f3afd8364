"""The `@action` decorator, which gives a function a key, a `:` command and a line in the help."""

from bisect import insort
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from console.shell.keymap import ACTIONS, Action, key_from_name
from console.shell.shell import Shell
from domain.rights import Privilege

Handler = TypeVar("Handler", bound=Callable[..., Any])


def action(
    name: str,
    keys: str,
    help: str,
    *,
    label: str = "",
    on: type | tuple[type, ...] = (),
    writes: Privilege | bool = False,
    offline: bool = False,
    shown: Callable[[Shell], bool] | None = None,
    complete: Callable[[Shell, str], Iterable[str]] | None = None,
    usage: str = "",
    rank: int = 50,
) -> Callable[[Handler], Handler]:
    """Make a function, or a method of a view, an action. It may be async.

    `name` is its `:` command and its ID for remapping. `keys` are separated by spaces, and may be none.
    With a `label` it is in the footer, ordered by `rank`. A function works everywhere, or `on` some
    views; without a server only if it is `offline`. `writes` is True or the privilege that it takes.
    `shown` only keeps it out of the footer. `usage` and `complete` describe what follows the command,
    unless that is a member.

    The handler gets what its parameters name: `shell`; `view`; `row`, under the cursor; `argument`,
    the text after the command; `member`, from that text or else from the row. `rows` and `members` are
    lists of the same, with the marked rows in place of the cursor's if there are any.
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
            _register(made)
        return handler

    return register


def register_methods(view: type) -> None:
    for method in vars(view).values():
        if isinstance(made := getattr(method, "action", None), Action):
            made.on, made.offline = (view,), True
            _register(made)


def _register(made: Action) -> None:
    insort(ACTIONS, made, key=lambda one: (one.rank, one.handler.__module__))
