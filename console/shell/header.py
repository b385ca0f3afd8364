"""The two top lines, and the banners below them."""

import re
from functools import lru_cache

from console.shell.panes import Pane
from console.shell.shell import Shell
from console.shell.state import State
from console.wording import SEVERITY_TONES, badge, clock, day_and_clock, duration
from domain.money import counted
from widgets.text import Line, Span, Text, fit, joined, plain, spread, tinted, width_of


def header(shell: Shell, width: int) -> list[Line]:
    tabs, notices = _tabs(shell, width), _notices(shell)
    second = spread(tabs, notices, width) if _notices_fit(shell, width) else fit(tabs, width)
    return [tinted(_status_line(shell, width), "bar"), second]


def _status_line(shell: Shell, width: int) -> Line:
    state, environment = shell.state, shell.environment
    name = environment.name.upper()
    if environment.production:
        name = name if "PRODUCTION" in name else f"PRODUCTION {name}".strip()
    user = Span(state.me.user if state.caller else "", "strong")
    organisation = Span(f" · {state.me.organisation}" if state.caller else "", "muted")
    always: list[Text] = [
        badge(name, "bad" if environment.production else "") if name else "",
        badge("READ-ONLY", "warn") if environment.read_only else "",
    ]
    brand, live = Span("RISKDESK", "accent strong"), _liveness(shell)
    date, time = (Span(write(state.now) if state.board else "", "muted") for write in (day_and_clock, clock))
    # From the fullest to the shortest. The environment, the liveness and the clock always stay.
    layouts: list[tuple[list[Text], int]] = [
        ([brand, *always, [user, organisation], live, date], 0),
        ([brand, *always, [user, organisation], live, time], 0),
        ([*always, [user, organisation], live, time], 0),
        ([*always, user, live, time], 0),
        ([*always, user, live, time], 1),
        ([*always, live, time], 1),
        ([*always, live, time], 2),
    ]
    for parts, brevity in layouts:
        left, counts = joined(parts, "  "), joined(_counts(state, brevity), "" if width < 100 else " ")
        if width_of(left) + width_of(counts) + 3 <= width:
            break
    room = max(0, min(width_of(counts), width - width_of(left) - 3))
    return spread([" ", left], [fit(counts, room), " "], width)


def _liveness(shell: Shell) -> Text:
    sync, market = shell.sync, shell.environment.market
    if sync is None:
        return Span("○ no server", "muted")
    if sync.logged_out or sync.failure:
        return Span("○ not live", "bad strong")
    if shell.state.board is None:
        return Span("○ connecting", "muted")
    if shell.state.as_of:
        return Span("○ the past", "past strong")
    if market and market.paused:
        return Span("○ paused", "warn")
    if shell.state.board.feed_silent:
        return Span("○ no feed", "warn")
    return Span(f"● live ×{market.speed:g}" if market and market.speed != 1 else "● live", "good")


def _counts(state: State, brevity: int) -> list[Text]:
    if state.board is None:
        return []
    board, (halted, slowed) = state.board, state.halted_and_slowed()
    members = state.live_members
    new = next((id for id in board.new_halts if id in members and members[id].status == "HALT"), "")
    halts = f"{halted} HALT" + (f"{' ' if brevity else ', new: '}{new}" if new else "")
    waiting = f"{board.to_approve} to approve" if board.to_approve else f"{board.pending_requests} pending"
    return [
        badge(halts, "bad") if halted else "",
        badge(f"{slowed} SLOW", "slow") if slowed and brevity < 2 else "",
        badge(counted(board.alert_count, "alert"), "warn") if board.alert_count else "",
        badge(waiting, "accent" if board.to_approve else "") if board.pending_requests else "",
    ]


def pane_at(shell: Shell, width: int, x: int) -> Pane | None:
    """The pane whose tab is at this cell of the second line."""
    for tab in re.finditer(r"(\d)( [A-Za-z][\w-]*)?", plain(_tabs(shell, width))):
        if tab.start() <= x < tab.end():
            return next(pane for pane in shell.panes if pane.number == int(tab[1]))
    return None


def _tabs(shell: Shell, width: int) -> Line:
    listed = tuple(pane for pane in shell.panes if pane.number)
    return _tab_row(listed, shell.pane, "past" if shell.state.as_of else "accent", width)


@lru_cache(maxsize=8)
def _tab_row(panes: tuple[Pane, ...], shown: Pane, tone: str, width: int) -> Line:
    def row(padding: str, titles: bool) -> Line:
        tabs: list[Text] = [
            badge(f"{pane.number} {pane.title}", tone)
            if pane is shown
            else [padding, Span(str(pane.number), "key"), Span(f" {pane.title}" * titles, "muted"), padding]
            for pane in panes
        ]
        return joined(
            [" " if not padding and shown is not panes[0] else "", joined(tabs, "" if padding else " ")], ""
        )

    return next((tabs for tabs in (row(" ", True), row("", True)) if width_of(tabs) <= width), row("", False))


def _notices(shell: Shell) -> Line:
    notices = shell.state.board.notices if shell.state.board else []
    return joined(
        (
            [
                Span(one.text, SEVERITY_TONES[one.severity]),
                Span(f" :{one.command}" if one.command else "", "key"),
                " ",
            ]
            for one in notices
        ),
        Span("· ", "faint"),
    )


def _notices_fit(shell: Shell, width: int) -> bool:
    if not (shell.state.board and shell.state.board.notices):
        return True
    return width_of(_tabs(shell, width)) + width_of(_notices(shell)) + 2 <= width


def banners(shell: Shell, width: int) -> list[Line]:
    """The warnings below the header. Each stays for as long as its condition holds."""
    state, sync = shell.state, shell.sync
    shown: list[tuple[str, str]] = []
    if sync and state.board and (sync.logged_out or sync.failure):
        age = f"data is {duration(sync.age)} old"
        # In a dialog the key that logs in would be typed as text.
        way_in = "" if shell.dialogs else f"  ·  {shell.keys.hint('login')} logs in"
        disconnected = f"DISCONNECTED  {age}  ·  retrying  ·  {sync.failure}"
        shown.append((f"LOGGED OUT  {age}{way_in}" if sync.logged_out else disconnected, "bad"))
    elif sync and sync.logged_out and not shell.dialogs:
        shown.append((f"LOGGED OUT  {shell.keys.hint('login')} logs in", "bad"))
    elif state.board and state.board.feed_silent:
        # Figures from a file were taken before they arrived, and the details count from then too.
        newest = max(filter(None, (one.figures_at for one in state.live_members.values())), default=None)
        age = f"figures are {duration(state.now - newest)} old" if newest else "no figures have come"
        shown.append((f"FEED SILENT  {age}", "warn"))
    if state.board and (stops := state.board.waiting_stops):
        first = stops[-1]
        more = f" and {len(stops) - 1} more" if len(stops) > 1 else ""
        what = first.summary.partition(":")[0]
        left = duration(first.expires_at - state.now)
        shown.append((f"NOT STOPPED YET  {what}{more}  ·  needs a second user within {left}", "bad"))
    if shell.unresolved:
        shown.append((f"OUTCOME UNKNOWN  {shell.unresolved[0].title}  ·  :resolve finds out", "warn"))
    if state.as_of:
        shown.append(
            (f"AS OF {day_and_clock(state.as_of)}  ·  not live, read-only  ·  Esc returns to now", "past")
        )
    lines = [tinted(fit(f" {text}", width), f"badge-{tone}") for text, tone in shown]
    return lines if _notices_fit(shell, width) else [*lines, fit([" ", _notices(shell)], width)]
