"""What is open on the screen: panes, views, dialogs and the message in the footer."""

import asyncio
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, TypeVar

from api_client.errors import ReadOnly
from console.shell.base_view import BaseView
from console.shell.environment import Delays, Environment, Host
from console.shell.memory import Memory, MemoryStore
from console.shell.panes import Pane
from console.shell.settings import Settings
from console.shell.state import State
from console.shell.tasks import EXPECTED, Tasks, explain
from domain.arp.views import MemberView
from domain.errors import Forbidden, NotFound
from domain.events import Event
from widgets.dialog import Dialog
from widgets.text import Span

_DECISIONS = ("request_approved", "request_rejected", "request_withdrawn", "request_expired")
SomeView = TypeVar("SomeView", bound=BaseView)


class Workspace:
    """The part of `Shell` that its key dispatcher and its server sync work on."""

    host: Host

    def __init__(
        self, environment: Environment, settings: Settings, panes: Sequence[Pane], has_server: bool
    ) -> None:
        self.environment, self.settings, self._has_server = environment, settings, has_server
        self.panes, self.pane = panes, panes[0]
        self.state = State()
        self.tasks = Tasks(self._task_finished)
        self.view: BaseView | None = None
        self.dialogs: list[Dialog] = []
        # Dialogs that were closed before the server had said what became of their command.
        self.unresolved: list[Dialog] = []
        # The requests made in this console that still wait for a second user.
        self.own_requests: set[str] = set()
        self.message: Span | None = None
        self.message_until: datetime | None = None
        self.show_details = True
        self.starting: asyncio.Task[Any] | None = None
        self.delays = Delays()
        self.memory = Memory()
        self.memory_store: MemoryStore | None = None
        self._views: dict[Pane, list[BaseView]] = {}
        self._last_view: dict[Pane, BaseView] = {}

    def reset(self) -> None:
        """Forget everything, since another user may see less."""
        self.remember()
        self.memory = Memory()
        self.state, self.view = State(), None
        self._views, self._last_view, self.unresolved = {}, {}, []
        self.dialogs.clear()
        self.own_requests.clear()

    def recall(self) -> None:
        """Once a user has logged in, go back to where that user left off."""
        if self.memory_store:
            memory = self.memory = self.memory_store.load(self.state.me.user)
            for pane in self.panes:
                for view in self.views_of(pane) if pane.number == memory.pane else ():
                    if view.title == memory.view:
                        self.pane, self._last_view[pane] = pane, view

    def remember(self) -> None:
        if self.memory_store and self.state.board:
            self._note_queries()
            shown = self._last_view.get(self.pane)
            self.memory.pane, self.memory.view = self.pane.number, shown.title if shown else ""
            self.memory_store.save(self.state.me.user, self.memory)

    def _note_queries(self) -> None:
        if self.memory_store and not self.state.as_of:
            for pane, views in self._views.items():
                self.memory.queries |= {f"{pane.number} {view.title}": view.query for view in views}

    @property
    def read_only(self) -> bool:
        return self.environment.read_only or self.state.as_of is not None

    def require_writable(self) -> None:
        """The one check of read-only mode. Actions that write pass it, and so does whatever they send."""
        if self.state.as_of:
            raise Forbidden("read_only", "The past is read-only. Esc returns to the present.")
        if self.read_only:
            raise ReadOnly

    def views_of(self, pane: Pane) -> list[BaseView]:
        if pane not in self._views:
            self._views[pane] = [view for make in pane.views() if (view := make(self)).available]
            for view in () if self.state.as_of else self._views[pane]:
                if query := self.memory.queries.get(f"{pane.number} {view.title}"):
                    view.restore(query)
        return self._views[pane]

    def opened_views(self) -> list[BaseView]:
        return [view for views in self._views.values() for view in views]

    def show_pane(self, pane: Pane) -> None:
        if self._has_server and not self.state.board:
            self.pane = pane
        elif views := self.views_of(pane):
            self.show_view(pane, self._last_view.get(pane, views[0]))
        else:
            self.say(f"{pane.title} holds nothing for this user.", "warn")

    def show_view(self, pane: Pane, view: BaseView) -> None:
        if view is not self.view:
            view.entered()
        self.pane, self._last_view[pane] = pane, view
        self.view = view if view.knows_past or not self.state.as_of else None
        if self.view:
            view.reload()

    def go_to(self, kind: type[SomeView]) -> SomeView:
        """Show the view of this class, in whichever pane it is, and return it."""
        feature = kind.__module__.split(".")[:3]
        for pane in sorted(self.panes, key=lambda pane: pane.views.__module__.split(".")[:3] != feature):
            for view in self.views_of(pane):
                if isinstance(view, kind):
                    self.show_view(pane, view)
                    return view
        raise NotFound("not_found", f"{kind.title} is not open to this user.")

    def show_past(self, moment: datetime | None, members: Sequence[MemberView] = ()) -> None:
        """Show the console as of a moment, with the members as they stood then. None is the present."""
        self._note_queries()
        self.state.show_past(moment, members)
        self._views = {}
        self._last_view = {}
        self.show_pane(self.pane)

    def open(self, dialog: Dialog) -> None:
        self.dialogs.append(dialog)
        dialog.opened()
        self.repaint()

    def close(self, dialog: Dialog) -> None:
        if dialog in self.dialogs:
            self.dialogs.remove(dialog)

    def clear_marks(self) -> None:
        """Call this once a command has acted on the marked rows."""
        if self.view:
            self.view.clear_marks()

    def say(self, text: str, tone: str = "good") -> None:
        """Put a message in the footer, until the next key. A success also expires after ten seconds."""
        self.message = Span(text, tone)
        self.message_until = self.state.now + timedelta(seconds=10) if tone == "good" else None
        self.repaint()

    def report_decisions(self, events: Sequence[Event]) -> None:
        """Say what became of this console's requests, in place of the message that they wait."""
        for event in events if self.own_requests else ():
            if event.type in _DECISIONS and (id := event.detail["request_id"]) in self.own_requests:
                self.own_requests.remove(id)
                if event.type == "request_approved":
                    self.say(f"Done. {event.text}")
                else:
                    self.say(event.text if event.alert else f"NOT DONE. {event.text}", "bad")

    def repaint(self) -> None:
        self.host.paint_soon()

    def _task_finished(self, error: BaseException | None) -> None:
        if isinstance(error, EXPECTED):
            self.say(explain(error), "bad")
        elif isinstance(error, Exception):
            self.host.crash(error)
        self.repaint()
