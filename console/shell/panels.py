"""The pane's table and details, the strip of latest events, the dialog and the footer."""

from datetime import datetime
from typing import Any

from console.shell.base_view import BaseView
from console.shell.event_text import event_line
from console.shell.shell import Shell
from domain.events import Event
from widgets.caching import cache_last_calls
from widgets.details import Block, flow
from widgets.frame import framed
from widgets.status_bar import Hint, hints, key_name
from widgets.text import Line, Span, Text, fit, joined, line, tinted, width_of, wrap

_ALWAYS_IN_FOOTER = ("filter", "command", "help")


def _border(shell: Shell) -> str:
    if shell.sync and shell.state.board and (shell.sync.failure or shell.sync.logged_out):
        return "bad"
    return "past" if shell.state.as_of else "border"


def main_panel(shell: Shell, width: int, height: int) -> list[Line]:
    view = shell.view
    if view is None:
        text = f"{shell.pane.title} has no view of the past. Esc returns to now." if shell.state.as_of else ""
        body = [fit("", width - 4)] * (height // 3) + [fit(Span(text, "muted"), width - 4, "center")]
        return framed(body, width, height, title=shell.pane.title, tone=_border(shell))
    body = view.draw(width - 2, height - 2)
    return framed(
        body,
        width,
        height,
        title=_tab_titles(shell, width - 6),
        note=view.note(),
        foot=view.status(),
        foot_note=view.position(),
        tone=_border(shell),
        padding=0,
    )


def _tab_titles(shell: Shell, width: int) -> Text:
    views = shell.views_of(shell.pane)
    if len(views) == 1 or shell.view not in views:
        return shell.view.title if shell.view else ""
    titles = [
        Span(view.title, "accent underlined" if view is shell.view else "muted regular") for view in views
    ]
    first = 0
    while (
        first < views.index(shell.view)
        and width_of(joined(titles[first : views.index(shell.view) + 2], " · ")) > width - 4
    ):
        first += 1
    return joined([Span("…" if first else "", "muted"), *titles[first:]], Span(" · ", "faint"))


def tab_at(shell: Shell, width: int, x: int) -> BaseView | None:
    """The view whose title is at this cell of the main panel's top border."""
    start = len("╭─ ")
    for span in line(_tab_titles(shell, width - 6)):
        if start <= x < start + len(span.text):
            return next((view for view in shell.views_of(shell.pane) if view.title == span.text), None)
        start += len(span.text)
    return None


def details_panel(shell: Shell, width: int, height: int, row: Any = None) -> list[Line]:
    """Of the cursor's row, unless another is given."""
    view = shell.view
    if view is None or view.row is None:
        return framed([], width, height, title="Details", tone=_border(shell))
    row = view.row if row is None else row
    blocks, key = list(view.details(row)), shell.keys.hint("open")
    return _details(
        view.details_title(row),
        blocks,
        width,
        height,
        _border(shell),
        "" if "open" in view.labels else key,
    )


@cache_last_calls
def _details(title: Text, blocks: list[Block], width: int, height: int, tone: str, key: str) -> list[Line]:
    lines = flow(blocks, width - 4, height - 2)
    more = [Span(key, "key"), " for more"] if key and len(lines) > height - 2 else ""
    return framed(lines, width, height, title=title, foot_note=more, tone=tone)


def strip_height(shell: Shell, room: int, beneath_details: bool) -> int:
    """The event strip's height: a share of the room, or more if the table and details leave more."""
    view = shell.view
    if view is None or not view.with_events or shell.state.as_of or room < (36 if beneath_details else 18):
        return 0
    if beneath_details:
        return room // 5
    return max(6, room // 4, room - max(len(shell.state.members) + 3, 28))


def event_strip(shell: Shell, width: int, height: int) -> list[Line]:
    state = shell.state
    events = [
        (event, state.is_open_alert(event)) for event in list(state.recent_events)[-max(1, height - 2) :]
    ]
    return _strip(events, state.now.replace(second=0, microsecond=0), width, height, _border(shell))


@cache_last_calls
def _strip(events: list[tuple[Event, bool]], now: datetime, width: int, height: int, tone: str) -> list[Line]:
    lines = [event_line(event, now, is_open) for event, is_open in events]
    nothing: Line = (Span("Nothing has happened yet.", "muted"),)
    return framed(lines or [nothing], width, height, title="Latest events", tone=tone)


def dialog_box(shell: Shell, width: int, most_height: int) -> list[Line]:
    dialog = shell.dialogs[-1]
    padding = 2 if width >= 70 else 1
    body = dialog.draw(width - 2 - 2 * padding, most_height - 2)
    if len(body) + 4 <= most_height:
        body = [(), *body, ()]
    production = Span(" PRODUCTION ", "badge-bad") if shell.environment.production else ""
    box = framed(
        body, width, len(body) + 2, title=dialog.title, note=production, tone=dialog.tone, padding=padding
    )
    return [tinted(row, "raised") for row in box]


def footer(shell: Shell, width: int) -> list[Line]:
    if shell.dialogs and shell.dialogs[-1].inline:
        lines = shell.dialogs[-1].draw(width - 2, 1)
    elif shell.keys.kept_waiting and not shell.dialogs:
        lines = [(Span("Waiting for the server…  ", "warn"), *hints([("Esc", "give up")], width))]
    elif shell.message and shell.state.now <= (shell.message_until or shell.state.now):
        mark = {"good": "✓ ", "bad": "✗ "}.get(shell.message.tone, "")
        lines = wrap(Span(mark + shell.message.text, shell.message.tone), width - 2)[:4]
    elif shell.dialogs:
        lines = [hints(shell.dialogs[-1].hints(), width - 2)]
    else:
        lines = [_action_hints(shell, width - 2)]
    return [tinted(fit([" ", row], width), "bar") for row in lines]


def _action_hints(shell: Shell, width: int) -> Line:
    wanted: list[Hint] = []
    always: list[Hint] = []
    for action in shell.keys.actions():
        if action.label and shell.keys.offered(action):
            keys = shell.keys.map.keys(action)
            label = shell.view.labels.get(action.name, action.label) if shell.view else action.label
            hint = (key_name(keys[0]), label) if keys else (f":{action.name}", "")
            (always if action.name in _ALWAYS_IN_FOOTER else wanted).append(hint)
    return hints(wanted, width, always)
