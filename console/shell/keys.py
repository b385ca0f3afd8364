"""Where a key goes: to the open dialog, to an action, or into a queue until it is clear which."""

import asyncio
import inspect
import time
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any

from console.shell.keymap import ACTIONS, Action, Keymap
from console.shell.panes import load_actions
from console.shell.sync import ServerSync
from console.shell.tasks import EXPECTED, Work, explain
from console.shell.workspace import Workspace
from domain.arp.views import MemberView
from domain.errors import Invalid, NotFound
from widgets.status_bar import key_name
from widgets.terminal.keyboard import NOT_ESCAPE, Pasted

NOTICEABLE_WAIT = 0.5
_WAYS_OUT = ("escape", "ctrl+c", "ctrl+q")


@cache
def _actions_of(view: type, with_server: bool, registered: int) -> tuple[Action, ...]:
    """A view's actions in the footer's order. `registered` renews the cache when actions are added."""
    return tuple(
        one for one in ACTIONS if (not one.on or issubclass(view, one.on)) and (one.offline or with_server)
    )


@cache
def _named(name: str, registered: int) -> list[Action]:
    return [one for one in ACTIONS if one.name == name]


class Keys:
    def __init__(self, shell: Workspace, sync: ServerSync | None) -> None:
        self._shell, self._link = shell, sync
        self.map = Keymap(shell.settings.keys)
        self._queue: deque[str | Pasted] = deque()
        self._awaited: asyncio.Task[Any] | None = None
        self._waited_for: object = None
        self._undo_escape: Callable[[], None] | None = None
        self._noticeable_at = 0.0
        self._ignoring: asyncio.TimerHandle | None = None
        self._all_loaded = False

    def actions(self) -> tuple[Action, ...]:
        """The actions that can be used in the present view, from the modules loaded so far."""
        shell = self._shell
        usable = shell.state.board is not None
        kind: type = type(shell.view)
        return _actions_of(kind, usable, len(ACTIONS))

    def all_actions(self) -> tuple[Action, ...]:
        if not self._all_loaded:
            load_actions()
            self._all_loaded = True
        return self.actions()

    def commands(self) -> list[Action]:
        """The actions that can be typed after a colon here."""
        here = self.all_actions()
        names = {one.name for one in here}
        others = (one for one in ACTIONS if one.is_command_everywhere and one.name not in names)
        return [*here, *(others if self._shell.state.board else ())]

    def offered(self, action: Action) -> bool:
        """Whether to show the action in the footer. The backend, not this, enforces rights."""
        shell = self._shell
        if action.writes and (
            shell.read_only or not (action.writes is True or shell.state.holds(action.writes))
        ):
            return False
        row = shell.view.row if shell.view else None
        if action.takes_members and not (shell.view and row is not None and shell.view.member(row)):
            return False
        return (row is not None or not action.takes_rows) and (action.shown is None or action.shown(shell))

    def hint(self, name: str) -> str:
        """How to run an action, for use in a sentence."""
        keys = [key for one in _named(name, len(ACTIONS)) for key in self.map.keys(one)]
        return key_name(keys[0]) if keys else f":{name}"

    def take(self, key: str | Pasted) -> None:
        if self._ignoring and isinstance(key, str) and (len(key) == 1 or key in ("enter", "tab")):
            self.ignore_typing()
            return
        self.typing_paused()
        if self._awaited and key in _WAYS_OUT:
            self._queue.clear()
            awaited, self._awaited = self._awaited, None
            if not self._shell.dialogs:
                awaited.cancel()
        self._queue.append(key)
        self._drain()

    def wait_for(self, work: Work) -> None:
        """Hold keys back until the work is done, and drop them if it fails or returns False."""

        async def then_go_on() -> None:
            succeeded = False
            try:
                succeeded = await work is not False
            finally:
                if self._awaited is task:
                    self._awaited = None
                    if not succeeded:
                        self.ignore_typing()
                    self._drain()

        task = self._awaited = self._shell.tasks.spawn(then_go_on())
        self._noticeable_at = time.monotonic() + NOTICEABLE_WAIT
        asyncio.get_running_loop().call_later(NOTICEABLE_WAIT + 0.01, self._shell.repaint)

    @property
    def is_holding_back(self) -> bool:
        return self._awaited is not None

    @property
    def kept_waiting(self) -> bool:
        return self._awaited is not None and time.monotonic() > self._noticeable_at

    def _drain(self) -> None:
        while self._queue and not self._awaited:
            if busy := self._unfinished_loading():
                self.wait_for(asyncio.wait([busy], timeout=self._shell.delays.timeout))
            else:
                self._dispatch(self._queue.popleft())

    def _unfinished_loading(self) -> asyncio.Task[Any] | None:
        shell = self._shell
        if shell.dialogs or self._queue[0] in _WAYS_OUT or (self._link and self._link.failure):
            return None
        task = shell.starting if shell.view is None else None if shell.view.ready else shell.view.loader.task
        if task is None or task.done() or task is self._waited_for:
            return None
        self._waited_for = task
        return task

    def _dispatch(self, key: str | Pasted) -> None:
        shell = self._shell
        undo, self._undo_escape = self._undo_escape, None
        shell.message = None
        if key == NOT_ESCAPE:
            if undo:
                undo()
        elif isinstance(key, Pasted):
            # Pasted text is never a run of commands.
            if shell.dialogs:
                shell.dialogs[-1].paste(key.text)
        elif not shell.dialogs or key in ("ctrl+q", "ctrl+l"):
            self._run_key(key)
        elif key in ("escape", "ctrl+c"):
            dialog = shell.dialogs.pop()
            dialog.dismissed()
            self._undo_escape = lambda: shell.open(dialog)
        else:
            shell.dialogs[-1].press(key)

    def undo_escape_with(self, undo: Callable[[], None]) -> None:
        self._undo_escape = undo

    def _run_key(self, key: str) -> None:
        for actions in (self.actions, self.all_actions):
            if found := self.map.action_of(key, actions()):
                self.run(found, key=key)
                return

    def run_command(self, text: str) -> None:
        """Do what is typed after a colon."""
        name, _, argument = text.strip().partition(" ")
        action = next((one for one in self.commands() if one.name == name.lower()), None)
        if action is None:
            self.refuse(f"There is no command {name} here. ? lists them all.")
        elif argument and not action.usage:
            self.refuse(f"Nothing may follow :{action.name}.")
        else:
            self.run(action, argument.strip())

    def run(self, action: Action, argument: str = "", key: str = "") -> None:
        shell = self._shell
        try:
            if action.writes:
                shell.require_writable()
            given = {name: self._provide(name, argument, key) for name in action.wants}
            handler = (
                getattr(given.pop("self"), action.handler.__name__) if "self" in given else action.handler
            )
            result = handler(**given)
        except EXPECTED as error:
            self.refuse(explain(error))
            return
        if inspect.iscoroutine(result):
            self.wait_for(result)

    def refuse(self, why: str) -> None:
        self._shell.say(why, "bad")
        self.ignore_typing()

    def ignore_typing(self) -> None:
        """Drop keys until typing pauses. They were meant for something that is not there."""
        self._queue.clear()
        self.typing_paused()
        if not self._shell.dialogs:
            self._ignoring = asyncio.get_running_loop().call_later(
                self._shell.delays.pause, self.typing_paused
            )

    def typing_paused(self) -> None:
        if self._ignoring:
            self._ignoring.cancel()
        self._ignoring = None

    def _provide(self, name: str, argument: str, key: str) -> object:
        shell, view = self._shell, self._shell.view
        row = view.row if view else None
        rows = (view.marked if view else []) or [row]
        if (name == "row" and row is None) or (name == "rows" and rows == [None]):
            raise Invalid("no_row", "There is no row under the cursor.")
        if name == "member":
            return self._members([argument] if argument else [], [row])[0]
        if name == "members":
            return self._members(argument.replace(",", " ").split(), rows)
        given = {"self": view, "view": view, "shell": shell, "argument": argument, "key": key}
        return (given | {"row": row, "rows": rows})[name]

    def _members(self, named: list[str], rows: list[Any]) -> list[MemberView]:
        view, known = self._shell.view, self._shell.state.members
        ids = named or [(view.member(row) if view and row is not None else None) or "" for row in rows]
        if not all(ids):
            which = "This row" if len(ids) == 1 else "A marked row"
            raise Invalid(
                "no_member", f"{which} names no member. Pick one that does, or name it after the command."
            )
        for id in ids:
            if id.upper() not in known:
                raise NotFound("not_found", f"There is no member {id.upper()}.")
        return [known[id] for id in dict.fromkeys(map(str.upper, ids))]
