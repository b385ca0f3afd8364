from collections.abc import Sequence

from console.dialogs.consequences import describer_of, warnings_of
from console.shell.shell import Shell
from console.shell.table_view import ListView, MarksRows
from console.wording import NOTHING, badge, duration, when
from domain.board import asks_for_stop
from domain.commands import Request, RequestDetails
from domain.rights import PRIVILEGE_NAMES
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.text import Span, Text


def _status(request: Request) -> Text:
    if request.status != "pending":
        return Span(request.status, "good" if request.status == "approved" else "muted")
    return badge("FOR YOU", "accent") if request.may_decide else Span("WAITING", "warn")


def what_it_would_do(request: RequestDetails) -> list[Block]:
    if request.obstacle:
        return [Span(f"✗ It cannot be approved now. {request.obstacle}", "bad")]
    consequences = request.consequences
    return (
        [*warnings_of(consequences), *describer_of(request.command_type)(consequences)]
        if consequences
        else []
    )


class ApprovalsView(ListView[Request], MarksRows):
    title = "Approvals"
    empty = (
        "Nothing waits. A command that needs a second user comes here when nobody approves it in its dialog."
    )
    live = True
    details_beside_from = 150
    details_share = 58

    def __init__(self, shell: Shell) -> None:
        self.columns = [
            Column("Status", _status, 9),
            Column("Request", lambda request: request.summary, 24, grow=200),
            Column("Asked by", lambda request: request.requested_by, 8, grow=8, drop=2),
            Column(
                "At",
                lambda request: Span(when(request.requested_at, shell.state.now), "muted"),
                8,
                grow=16,
                drop=3,
                value=lambda request: request.requested_at,
            ),
            Column(
                "Expires in", self._time_left, 10, "right", drop=1, value=lambda request: request.expires_at
            ),
            Column("Decided by", lambda request: Span(request.decided_by or "", "muted"), 10, drop=4),
        ]
        super().__init__(shell)
        self._opened: RequestDetails | None = None
        self._has_news = False
        self._just_shown = True
        self._known: set[str] = set()

    def entered(self) -> None:
        self._just_shown = True

    @property
    def ready(self) -> bool:
        return self.loaded and not (self._just_shown and self.loader.running)

    def _time_left(self, request: Request) -> Text:
        left = request.expires_at - self.shell.state.now
        return (
            Span(duration(left), "warn" if left.total_seconds() < 180 else "")
            if request.status == "pending"
            else NOTHING
        )

    def key(self, row: Request) -> str:
        return row.id

    async def load(self) -> Sequence[Request]:
        """First what this user can decide, with stops and then the least time left on top."""
        requests = await self.shell.client.requests(include_decided=True)
        waiting = [one for one in requests if one.status == "pending"]
        waiting.sort(key=lambda one: (not one.may_decide, not asks_for_stop(one), one.expires_at))
        return waiting + [one for one in requests if one.status != "pending"]

    async def fetch(self) -> None:
        await super().fetch()
        if self._should_go_to_top():
            self.table.move_to(0)
        self._just_shown, self._known = False, {one.id for one in self.table.rows}
        row, opened = self.row, self._opened
        # Working out the consequences takes the server's write lock, so it is not done every second.
        if row and row.status == "pending" and (opened is None or opened.id != row.id or self._has_news):
            self._has_news = False
            self._opened = await self.shell.client.request_details(row.id)

    def _should_go_to_top(self) -> bool:
        """On coming here, and for a new request unless the cursor is on one that the user can decide."""
        first, row = self.table.at(0), self.row
        if not first or not row or first.status != "pending" or self.shell.dialogs or self.table.query.sort:
            return False
        return self._just_shown or (first.id not in self._known and not row.may_decide)

    def take_events(self, events: object) -> None:
        self._has_news = self.outdated = True

    def moved(self) -> None:
        self.reload()

    def details_title(self, row: Request) -> Text:
        return f"Request of {row.requested_by}"

    def details(self, row: Request) -> Sequence[Block]:
        now = self.shell.state.now
        blocks: list[Block] = [Span(row.summary, "strong")]
        if row.status == "pending":
            who = f"a second user of {row.organisation} who may approve {PRIVILEGE_NAMES[row.privilege]}"
            blocks.append(Span(f"Waits until {when(row.expires_at, now)} for {who}.", "muted"))
            return blocks + (
                what_it_would_do(self._opened) if self._opened and self._opened.id == row.id else []
            )
        decided = [
            f" by {row.decided_by}" if row.decided_by else "",
            f" at {when(row.decided_at, now)}" if row.decided_at else "",
        ]
        return [
            *blocks,
            Pair("Asked", f"by {row.requested_by} at {when(row.requested_at, now)}"),
            Pair("Outcome", [_status(row), decided]),
        ]
