"""The two top lines, and the banners below them."""

from functools import lru_cache

from console.shell.panes import Pane
from console.shell.shell import Shell
from console.shell.state import State
from console.wording import SEVERITY_TONES, badge, clock, day_and_clock, duration
from domain.money import counted
from widgets.text import Line, Span, Text, fit, joined, spread, tinted, width_of


def header(shell: Shell, width: int) -> list[Line]:
    tabs, notices = _tabs(shell, width), _notices(shell)
    second = spread(tabs, notices, width) if _notices_fit(shell, width) else fit(tabs, width)
    return [tinted(_status_line(shell, width), "bar"), second]


def _status_line(shell: Shell, width: int) -> Line:
    state, environment = shell.state, shell.environment
    name = environment.name.upper()
    if environment.production:
        name = name if "PRODUCTION" in name else f"PRODUCTION {name}".strip()
    # Where room is short, parts are dropped in the order of their numbers. Those with 0 are kept.
    parts: list[tuple[int, Text]] = [
        (2, Span("RISKDESK", "accent strong")),
        (0, badge(name, "bad" if environment.production else "") if name else ""),
        (0, badge("READ-ONLY", "warn") if environment.read_only else ""),
        (
            4,
            [Span(state.me.user, "strong"), Span(f" · {state.me.organisation}", "muted")]
            if state.caller
            else "",
        ),
        (0, _liveness(shell)),
    ]
    counts = _counts(state, short=width < 100)
    if state.board:
        long = width_of([text for _, text in parts]) + width_of(counts) + 36 <= width
        parts.append((3, Span((day_and_clock if long else clock)(state.now), "muted")))
    for dropped in range(5):
        left = joined((text for order, text in parts if not 0 < order <= dropped), "  ")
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
    if shell.state.feed_is_silent:
        return Span("○ no feed", "warn")
    return Span(f"● live ×{market.speed:g}" if market and market.speed != 1 else "● live", "good")


def _counts(state: State, short: bool) -> Line:
    if state.board is None:
        return ()
    board, conditions = state.board, state.conditions()
    waiting = f"{board.to_approve} to approve" if board.to_approve else f"{board.pending_requests} pending"
    parts = [
        badge(f"{conditions['HALT']} HALT", "bad") if conditions["HALT"] else "",
        badge(f"{conditions['SLOW']} SLOW", "slow") if conditions["SLOW"] else "",
        badge(counted(board.alert_count, "alert"), "warn") if board.alert_count else "",
        badge(waiting, "accent" if board.to_approve else "") if board.pending_requests else "",
    ]
    return joined(parts, "" if short else " ")


def _tabs(shell: Shell, width: int) -> Line:
    return _tab_row(tuple(shell.panes), shell.pane, "past" if shell.state.as_of else "accent", width)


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
    notices = _notices(shell)
    return not notices or width_of(_tabs(shell, width)) + width_of(notices) + 2 <= width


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
        feed_at = state.board.feed_at
        age = f"figures are {duration(state.now - feed_at)} old" if feed_at else "no figures have come"
        shown.append((f"FEED SILENT  {age}", "warn"))
    if shell.unresolved:
        shown.append((f"OUTCOME UNKNOWN  {shell.unresolved[0].title}  ·  :resolve finds out", "warn"))
    if state.as_of:
        shown.append(
            (f"AS OF {day_and_clock(state.as_of)}  ·  not live, read-only  ·  Esc returns to now", "past")
        )
    lines = [tinted(fit(f" {text}", width), f"badge-{tone}") for text, tone in shown]
    return lines if _notices_fit(shell, width) else [*lines, fit([" ", _notices(shell)], width)]
