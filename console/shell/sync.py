"""Keeps the console's state in step with the server, and knows how old it is."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress

from api_client.client import Client
from api_client.errors import LoggedOut, LogRestored, RiskdeskError
from console.shell.initial_data import InitialData, read_initial_data
from console.shell.workspace import Workspace
from domain.board import Board

# The longest that the server is asked to hold a poll, so a longer silence means a failure.
LONG_POLL = 2.0
SILENCE = 3.0
GIVE_UP = 10.0
RETRY = 0.5
# When events come fast they are fetched in batches, and only an alert makes the board load early.
BATCH_PAUSE = 0.03
BOARD_PAUSE = 0.25


class ServerSync:
    def __init__(self, shell: Workspace, client: Client) -> None:
        self._shell, self.client = shell, client
        self.clock: Callable[[], float] = time.monotonic
        self.logged_out = False
        self._failures: dict[str, str] = {}
        self._last_answer = {"board": self.clock(), "events": self.clock()}
        self._cursor, self._log_id = 0, ""
        self._board_wanted = asyncio.Event()
        self._board_lock = asyncio.Lock()
        self._loops: list[asyncio.Task[None]] = []

    @property
    def age(self) -> float:
        """Seconds since the data was last known to be current."""
        return self.clock() - min(self._last_answer["board"], self._last_answer["events"] + LONG_POLL)

    @property
    def failure(self) -> str:
        """Why the data is not live. It is empty while the data is live."""
        silent = self._shell.state.board is not None and self.age >= SILENCE
        return next(iter(self._failures.values()), "The server does not answer." if silent else "")

    async def start(self, initial_data: Awaitable[InitialData] | None = None) -> None:
        """Load everything for whoever is logged in, or ask for a login."""
        shell, state = self._shell, self._shell.state
        self.stop()
        try:
            caller, latest, board = await (initial_data or read_initial_data(self.client))
        except RiskdeskError:
            self.logged_out = True
            raise
        self.logged_out = board is None
        state.caller = caller or state.caller
        if latest is None or board is None:
            (shell.host.ask_for_new_password if caller else shell.host.ask_for_login)()
            return
        is_first = state.board is None
        if is_first:
            state.recent_events.extend(latest.items)
            self._cursor, self._log_id = latest.next, latest.log_id
        self._take(board)
        self._failures, self._last_answer = {}, dict.fromkeys(self._last_answer, self.clock())
        if is_first:
            shell.recall()
        shell.show_pane(shell.pane)
        if shell.delays.polling:
            loops = (self._follow_events(), self._follow_board(), self._watch_silence())
            self._loops = [shell.tasks.spawn(loop) for loop in loops]

    def stop(self) -> None:
        for loop in self._loops:
            loop.cancel()

    async def catch_up(self) -> None:
        """Fetch what has changed now, as after a command."""
        if self._shell.state.board is not None:
            if not self._shell.delays.polling:
                await self._attempt("events", self._read_events(wait=0))
            await self._attempt("board", self._read_board())

    async def _attempt(self, what: str, reading: Awaitable[None]) -> bool:
        try:
            async with asyncio.timeout(GIVE_UP):
                await reading
        except LoggedOut:
            self.logged_out = True
            self.stop()
        except (RiskdeskError, TimeoutError) as error:
            self._failures[what] = str(error) or "The server does not answer."
        else:
            self._failures.pop(what, None)
            self._last_answer[what] = self.clock()
            return True
        self._shell.repaint()
        return False

    async def _follow_events(self) -> None:
        while True:
            before, asked_at = self._cursor, self.clock()
            answered = await self._attempt("events", self._read_events(0 if self._failures else LONG_POLL))
            if answered and self._cursor != before:
                await asyncio.sleep(BATCH_PAUSE - (self.clock() - asked_at))
            elif self._failures:
                await asyncio.sleep(RETRY)

    async def _read_events(self, wait: float) -> None:
        try:
            page = await self.client.events(self._cursor, wait=wait, log_id=self._log_id or None)
        except LogRestored:
            await self._start_over()
            return
        self._cursor = page.next
        if not page.items:
            return
        shell = self._shell
        shell.state.recent_events.extend(page.items)
        shell.report_decisions(page.items)
        for view in shell.opened_views():
            view.take_events(page.items)
        shell.repaint()
        if any(event.alert for event in page.items):
            # Before the next poll, which would compete with it on both sides.
            await self._attempt("board", self._read_board())
        else:
            self._board_wanted.set()
        if any(word in event.type for event in page.items for word in ("user", "maxim")):
            shell.state.caller = await self.client.me()

    async def _start_over(self) -> None:
        """The database was restored from a backup, so nothing known so far can be trusted."""
        shell = self._shell
        async with self._board_lock:
            caller, latest, board = await read_initial_data(self.client)
            if latest is None or board is None:
                raise LoggedOut(401, {})
            shell.state.caller, self._cursor, self._log_id = caller, latest.next, latest.log_id
            shell.state.recent_events.clear()
            shell.state.recent_events.extend(latest.items)
            shell.state.take_board(board)
        shell.show_past(None)
        shell.say("The database was restored from a backup. Check recent stops and limits.", "warn")

    async def _follow_board(self) -> None:
        while True:
            # Aim just past the server's next full second, so that the clock skips none.
            due = self.clock() + 1.05 - self._shell.state.now.microsecond / 1e6
            earliest = self.clock() + BOARD_PAUSE
            while self.clock() < due:
                self._board_wanted.clear()
                with suppress(TimeoutError):
                    async with asyncio.timeout(due - self.clock()):
                        await self._board_wanted.wait()
                    due = min(due, earliest)
            await self._attempt("board", self._read_board())
            await asyncio.sleep(RETRY if self._failures else 0)

    async def _read_board(self) -> None:
        shell = self._shell
        async with self._board_lock:
            state = shell.state
            board = await self.client.board(state.board.cursor if state.board and not self._failures else 0)
            if state is shell.state:
                self._take(board)

    def _take(self, board: Board) -> None:
        shell = self._shell
        before = shell.state.board
        shell.state.take_board(board)
        has_new_alert = max(board.alerts, default=0) > max(before.alerts if before else [], default=0)
        if has_new_alert and shell.settings.bell:
            shell.host.bell()
        has_news = self._failures or (before and before.last_seq != board.last_seq)
        if shell.dialogs and (has_news or shell.dialogs[-1].live):
            shell.dialogs[-1].refresh()
        if shell.view and (shell.view.outdated or shell.view.live):
            shell.view.reload()
        (shell.host.paint_next if has_new_alert else shell.host.paint_soon)()

    async def _watch_silence(self) -> None:
        while True:
            await asyncio.sleep(1 if self.failure else max(0.05, SILENCE - self.age))
            if self.failure:
                self._shell.repaint()
