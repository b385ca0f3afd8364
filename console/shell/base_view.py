"""What the shell asks of a view. Panes subclass `View`, which adds the shell and actions to this."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from console.shell.tasks import EXPECTED, CoalescedTask, Tasks, explain
from domain.events import Event
from widgets.details import Block, lay_out
from widgets.table import Query
from widgets.text import Line, Span, Text, fit


class BaseView:
    """A view holds state and draws it. The screen is drawn again after every key and every finished task."""

    title = ""
    # Whether to fetch every second, and not only after an event that `affected_by` accepts.
    live = False
    # Whether `fetch` heeds `shell.state.as_of`. Other views are hidden while the past is shown.
    knows_past = False
    # Whether the latest events are shown beneath it, where there is room.
    with_events = False
    has_details = False
    # Other words for actions in the footer, by the action's name.
    labels: ClassVar[Mapping[str, str]] = {}
    # The terminal width from which the details go beside the view, and not below it.
    details_beside_from = 140
    # The per cent of the height that they take below it.
    details_share = 40

    def __init__(self, tasks: Tasks, repaint: Callable[[], None]) -> None:
        self._repaint = repaint
        self.loaded = False
        self.outdated = True
        self.failure = ""
        self.loader = CoalescedTask(tasks, self._load)

    @property
    def available(self) -> bool:
        """Whether this user gets the view at all."""
        return True

    def entered(self) -> None:
        """Called each time that the user comes to this view."""

    async def fetch(self) -> None:
        """Get what is shown. An error of the client or a refusal is shown in its place."""

    def affected_by(self, event: Event) -> bool:
        return True

    def take_events(self, events: Sequence[Event]) -> None:
        self.outdated = self.outdated or any(map(self.affected_by, events))

    def reload(self) -> None:
        self.outdated = False
        self.loader.ask()

    async def _load(self) -> None:
        try:
            await self.fetch()
            self.failure = ""
        except EXPECTED as error:
            self.failure, self.outdated = explain(error), True
        self.loaded = True
        self._repaint()

    @property
    def ready(self) -> bool:
        """False while keys typed ahead should wait for what is being fetched."""
        return self.loaded

    @property
    def is_empty(self) -> bool:
        return False

    @property
    def row(self) -> Any:
        """What the cursor is on, for actions that want a `row`."""
        return None

    @property
    def query(self) -> Query:
        return Query()

    def restore(self, query: Query) -> None:
        """Take the filter and order of an earlier start, before the first fetch."""

    @property
    def marked(self) -> list[Any]:
        return []

    def clear_marks(self) -> None:
        """A view without marks has nothing to do."""

    def member(self, row: Any) -> str | None:
        """The member that a row names. Actions on members, such as stop, use it."""
        named = getattr(row, "member", None) or getattr(row, "participant", None)
        return named if isinstance(named, str) else None

    def content(self) -> Iterable[Block]:
        return []

    def draw(self, width: int, height: int) -> list[Line]:
        """Lines of exactly this width."""
        return [(Span(" "), *fit(line, width - 1)) for line in lay_out(self.content(), width - 2)]

    def note(self) -> Text:
        """The text for the top border."""
        return ""

    def status(self) -> Text:
        """The text for the left of the bottom border."""
        return ""

    def position(self) -> Text:
        """The text for the right of the bottom border."""
        return ""

    def details_title(self, row: Any) -> Text:
        return "Details"

    def details(self, row: Any) -> Iterable[Block]:
        return []
