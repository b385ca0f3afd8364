"""The running console as panes, dialogs and actions see it."""

import asyncio
from collections.abc import Awaitable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Protocol, TypeVar

from api_client.client import Client
from api_client.errors import ReadOnly, RiskdeskError
from api_client.tokens import TokenStore
from console.shell.keys import Keys
from console.shell.opening import Opening
from console.shell.panes import Pane, find_panes, load_actions
from console.shell.settings import Settings
from console.shell.state import State
from console.shell.sync import Link
from console.shell.tasks import EXPECTED, Tasks, explain
from console.shell.view import View
from domain.arp.views import MemberView
from domain.errors import Forbidden, NotFound
from widgets.dialog import Dialog
from widgets.text import Span

DEMO_PASSWORD = "demo"

SomeView = TypeVar("SomeView", bound=View)


class Host(Protocol):
    """What the shell needs of the Textual app."""

    def paint_soon(self) -> None: ...
    def paint_afresh(self) -> None: ...
    def use_theme(self, name: str) -> None: ...
    def copy_to_clipboard(self, text: str) -> None: ...
    def bell(self) -> None: ...
    def crash(self, error: Exception) -> None: ...
    def exit(self) -> None: ...


class Market(Protocol):
    """The demo's simulated market."""

    paused: bool
    speed: float


@dataclass(frozen=True)
class Environment:
    name: str = ""
    production: bool = False
    read_only: bool = False
    # In a demo the password of the cast is no secret, and is offered wherever one is asked for.
    demo: bool = False
    market: Market | None = None
    # Where the token of a new login is kept, and who is expected to log in.
    tokens: TokenStore | None = None
    user: str = ""


@dataclass(frozen=True)
class Pace:
    """The waits that a test does without."""

    # How long typing must pause before the server is asked about it.
    debounce: float = 0.12
    # How long it must pause after a refusal before keys count again.
    pause: float = 0.35
    # How long keys wait for a view to load before they go ahead without it.
    patience: float | None = 1.0
    # Whether the link asks the server by itself, or only when told to catch up.
    polling: bool = True


class Shell:
    host: Host

    def __init__(
        self,
        client: Client | None,
        environment: Environment,
        settings: Settings,
        panes: Sequence[Pane] | None = None,
    ) -> None:
        self.environment, self.settings = environment, settings
        self.panes = panes or find_panes()
        self.pane = self.panes[0]
        self.state = State()
        self.tasks = Tasks(self._task_finished)
        self.keys = Keys(self)
        self.link = Link(self, client) if client else None
        self.view: View | None = None
        self.dialogs: list[Dialog] = []
        # Dialogs that were closed before the server had said what became of their command.
        self.unresolved: list[Dialog] = []
        self.message: Span | None = None
        self.message_until: datetime | None = None
        self.show_details = True
        self.starting: asyncio.Task[Any] | None = None
        # The first reads, if they were begun before the console was.
        self.opening: Awaitable[Opening] | None = None
        self.failed_to_start: RiskdeskError | None = None
        self.pace = Pace()
        self._views: dict[Pane, list[View]] = {}
        self._last_view: dict[Pane, View] = {}

    @property
    def client(self) -> Client:
        if self.link is None:
            raise Forbidden("no_server", "This needs a server, and the console was opened on files.")
        return self.link.client

    def start(self) -> None:
        load_actions("console.actions")
        if self.link:
            self.starting = self.tasks.spawn(self._connect(self.link))
        else:
            self.show_pane(self.pane)

    async def _connect(self, link: Link) -> None:
        try:
            await link.start(self.opening)
        except RiskdeskError as error:
            self.failed_to_start = error
            self.host.exit()
        self.opening = None

    async def refresh(self) -> None:
        """Fetch the board and the view again, as after a command."""
        if self.link:
            await self.link.catch_up()
        if self.view:
            self.view.reload()
            await asyncio.wait(
                [self.view.loader.task] if self.view.loader.task else [], timeout=self.pace.patience
            )

    def start_afresh(self) -> None:
        """Forget everything, since another user may see less."""
        self.state, self.view = State(), None
        self._views, self._last_view, self.unresolved = {}, {}, []
        self.dialogs.clear()

    @property
    def read_only(self) -> bool:
        return self.environment.read_only or self.state.as_of is not None

    def require_writable(self) -> None:
        """The one check of read-only mode. Actions that write pass it, and so does whatever they send."""
        if self.state.as_of:
            raise Forbidden("read_only", "The past is read-only. Esc returns to the present.")
        if self.read_only:
            raise ReadOnly

    def views_of(self, pane: Pane) -> list[View]:
        if pane not in self._views:
            self._views[pane] = [view for make in pane.views() if (view := make(self)).available]
        return self._views[pane]

    def opened_views(self) -> list[View]:
        return [view for views in self._views.values() for view in views]

    def show_pane(self, pane: Pane) -> None:
        if self.link and not self.state.board:
            self.pane = pane
        elif views := self.views_of(pane):
            self.show_view(pane, self._last_view.get(pane, views[0]))
        else:
            self.say(f"{pane.title} holds nothing for this user.", "warn")

    def show_view(self, pane: Pane, view: View) -> None:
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

    def say(self, text: str, tone: str = "good") -> None:
        """Put a message in the footer, until the next key. Good news also goes by itself."""
        self.message = Span(text, tone)
        self.message_until = self.state.now + timedelta(seconds=10) if tone == "good" else None
        self.repaint()

    def repaint(self) -> None:
        self.host.paint_soon()

    def _task_finished(self, error: BaseException | None) -> None:
        if isinstance(error, EXPECTED):
            self.say(explain(error), "bad")
        elif isinstance(error, Exception):
            self.host.crash(error)
        self.repaint()
