"""A member's day as a chart, with a cursor that steps through time."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from api_client.arp import ArpApi
from console.panes.arp.chart_drawing import LABEL_WIDTH, draw_chart
from console.panes.arp.member_details import MemberList, member_title
from console.panes.arp.timeline import Timeline
from console.panes.arp.view import LimitsView
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.tasks import CoalescedTask
from domain.arp.figures import RiskType
from domain.arp.history import MemberHistory, Point
from domain.arp.views import LimitView, MemberView
from widgets.dialog import Dialog
from widgets.status_bar import Hint
from widgets.text import Line, Span

SPANS = [timedelta(minutes=minutes) for minutes in (2, 15, 60, 4 * 60, 24 * 60, 7 * 24 * 60, 32 * 24 * 60)]
_DAY = SPANS.index(timedelta(days=1))
_STEPS = {"left": -1, "h": -1, "right": 1, "l": 1, "pageup": -10, "pagedown": 10}


@action(
    "chart",
    "C",
    "Chart the member's risk values against its limits",
    label="chart",
    on=(MemberList, LimitsView),
    rank=29,
)
async def show_chart(shell: Shell, member: MemberView, argument: str) -> None:
    row = shell.view.row if shell.view and not argument else None
    limit = row if isinstance(row, LimitView) else member.worst_limit
    shell.open(
        Chart(shell, member, await _fetch(shell, member.id), limit.risk_type if limit else RiskType.TMR)
    )


async def _fetch(shell: Shell, member: str) -> MemberHistory:
    return await ArpApi(shell.client).history(member, since=shell.state.now - SPANS[-1])


def _standing(member: MemberView | None) -> object:
    return member and (member.version, member.status, [(one.version, one.breached) for one in member.limits])


class Chart(Dialog):
    """It follows the present until the cursor is moved back."""

    width = 154

    def __init__(self, shell: Shell, member: MemberView, history: MemberHistory, risk: RiskType) -> None:
        self._shell, self._history, self._risk = shell, history, risk
        self.title = [member_title(member), Span(f" · in {history.currency}", "muted regular")]
        self._standing = _standing(shell.state.live_members.get(member.id))
        self._loader = CoalescedTask(shell.tasks, self._load)
        self._zoom = _DAY
        # The cursor's time and that of the chart's right edge. None is the present.
        self._at = self._end = shell.state.as_of
        self._columns = 60

    @property
    def live(self) -> bool:
        return True

    def refresh(self) -> None:
        """New figures come with the board. A new limit or status fetches the history again."""
        member, points = self._shell.state.live_members.get(self._history.member), self._history.points
        if member and _standing(member) != self._standing:
            self._standing = _standing(member)
            self._loader.ask()
        elif member and member.figures_at and (not points or member.figures_at > points[-1].at):
            points.append(Point(at=member.figures_at, values=member.values))
            if member.figures_at - self._history.until > SPANS[1]:
                self._loader.ask()

    async def _load(self) -> None:
        self._history = await _fetch(self._shell, self._history.member)

    @property
    def _now(self) -> datetime:
        return max(self._shell.state.now, self._history.until)

    @property
    def _first(self) -> datetime:
        history = self._history
        starts = [*(one.at for one in history.points[:1]), *(one.at for one in history.events[:1]), self._now]
        return max(history.since, min(starts))

    def _span(self, zoom: int) -> timedelta:
        """No wider than the history is long."""
        return max(SPANS[0], min(SPANS[zoom], self._now - self._first))

    def _timeline(self) -> Timeline:
        step = self._span(self._zoom) / (self._columns - 1)
        return Timeline(self._history, self._end or self._now, step, self._columns)

    def press(self, key: str) -> None:
        timeline, risks = self._timeline(), list(RiskType)
        x = self._cursor(timeline)
        here = timeline.ends[x]
        if key in _STEPS:
            self._go_to(here + timeline.step * _STEPS[key])
        elif key in ("up", "k", "down", "j"):
            self._risk = risks[(risks.index(self._risk) + (1 if key in ("down", "j") else -1)) % len(risks)]
        elif key in ("n", "p"):
            moments = [event.at for event in self._history.events]
            later, earlier = (
                [at for at in moments if side * (timeline.column_of(at) - x) > 0] for side in (1, -1)
            )
            self._go_to(min(later, default=here) if key == "n" else max(earlier, default=here))
        elif key in ("g", "home", "G", "end"):
            self._go_to(self._first if key in ("g", "home") else self._now)
        elif key in ("+", "=", "-"):
            self._change_zoom(1 if key == "-" else -1)
        elif key in ("enter", "q"):
            self._shell.close(self)
            if key == "enter":
                self._shell.keys.run_command(
                    f"asof {min(here, self._now).isoformat() if self._at else 'now'}"
                )

    def scroll(self, lines: int) -> None:
        for _ in range(abs(lines)):
            self.press("right" if lines > 0 else "left")

    def _change_zoom(self, direction: int) -> None:
        zooms = range(self._zoom + direction, len(SPANS) if direction > 0 else -1, direction)
        # A step that the length of the history makes too small to see is skipped.
        shown = self._span(self._zoom)
        self._zoom = next((zoom for zoom in zooms if not 0.8 < self._span(zoom) / shown < 1.25), self._zoom)
        if self._at:
            span = self._span(self._zoom)
            self._end = min(self._now, max(self._at + span / 2, self._first + span))

    def _go_to(self, moment: datetime) -> None:
        if moment >= self._now:
            self._at = self._end = None
            return
        self._at = max(moment, self._first)
        self._end = max(self._at, min(self._end or self._now, self._at + self._span(self._zoom)))

    def _cursor(self, timeline: Timeline) -> int:
        return max(0, min(self._columns - 1, timeline.column_of(self._at or self._now)))

    def draw(self, width: int, height: int) -> list[Line]:
        self._columns = max(10, width - LABEL_WIDTH)
        timeline = self._timeline()
        return draw_chart(timeline, self._risk, self._cursor(timeline), width, height)

    def hints(self) -> Sequence[Hint]:
        return [
            ("←→", "time"),
            ("↑↓", "value"),
            ("p n", "events"),
            ("+ -", "zoom"),
            ("Enter", "show as of then"),
            ("Esc", "close"),
        ]
