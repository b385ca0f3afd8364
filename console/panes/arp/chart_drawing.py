"""The lines of a member's chart: one risk value in full, its events, and all four values at the cursor."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from console.panes.arp.timeline import Timeline
from console.panes.arp.wording import LEVEL_TONES
from console.shell.event_text import event_word
from console.wording import NOTHING, amount, clock, day, day_and_clock, when
from domain.arp.figures import RiskType
from domain.events import Event
from domain.money import counted, money
from widgets.chart import Scale, Threshold, line_chart
from widgets.details import Grid, lay_out
from widgets.gauge import gauge, percentage
from widgets.text import Line, Span, Text, fit, joined, line, spread

LABEL_WIDTH = 17
_MOST_ROWS = 24
_TICK_GAP = 18
_LIMIT_CHANGE = Span("L", "accent")
_RELEASE = Span("R", "good strong")
# A column shows the first of these that it has.
_MARKS = {
    "member_stopped": Span("S", "bad strong"),
    "member_halted": Span("H", "bad strong"),
    "limit_breached": Span("B", "warn strong"),
    "member_slowed": Span("D", "slow strong"),
    **dict.fromkeys(("member_released", "limit_released", "member_resumed", "slowdown_lifted"), _RELEASE),
    **dict.fromkeys(("arp_limit_set", "arp_limit_deleted"), _LIMIT_CHANGE),
}
_LEGEND = Span("B breach  H halt  S stop  D slowed  R release  L limit changed", "faint")


def draw_chart(timeline: Timeline, risk: RiskType, cursor: int, width: int, height: int) -> list[Line]:
    events, event_rows = timeline.events(), 2 if height < 28 else 5
    below = [
        _marks(events, cursor),
        _axis(timeline),
        *_values(timeline, risk, cursor, width),
        *_events(events[cursor], timeline.ends[-1], event_rows, width),
    ]
    point = timeline.point(cursor)
    taken = f"figures of {when(point.at, timeline.ends[cursor])}" if point else "no figures yet"
    top = spread(Span(day_and_clock(timeline.ends[cursor]), "strong"), Span(taken, "muted"), width)
    rows = max(3, min(_MOST_ROWS, height - len(below) - 1))
    return [top, *_plot(timeline, risk, cursor, rows), *below][:height]


def _plot(timeline: Timeline, risk: RiskType, cursor: int, height: int) -> list[Line]:
    values, limits = timeline.peaks(risk), timeline.limits(risk)
    thresholds = [
        Threshold([None if each is None else float(each) for each in amounts], LEVEL_TONES[key.level])
        for key, amounts in limits.items()
    ]
    scale = Scale.around([values, *(one.values for one in thresholds)], height)
    labels: dict[int, Text] = {
        row: Span(money(round(value)), "faint") for row, value in ((0, scale.high), (height - 1, scale.low))
    }
    for key, amounts in limits.items():
        if (held := amounts[cursor]) is not None:
            labels[scale.row(float(held))] = Span(f"L{key.level} {money(held)}", LEVEL_TONES[key.level])
    chart = line_chart(values, thresholds, scale, cursor)
    return [row + fit(labels.get(y, ""), LABEL_WIDTH, "right") for y, row in enumerate(chart)]


def _marks(events: Sequence[list[Event]], cursor: int) -> Line:
    cells = [
        next(
            (mark for kind, mark in _MARKS.items() if any(event.type == kind for event in column)),
            Span("─", "border"),
        )
        for column in events
    ]
    cells[cursor] = Span("▲" if cells[cursor].text == "─" else cells[cursor].text, "selected")
    return tuple(cells)


def _axis(timeline: Timeline) -> Line:
    ends = timeline.ends
    span = ends[-1] - ends[0]

    def label(moment: datetime) -> str:
        if span > timedelta(days=1):
            return f"{day(moment)[4:]} {clock(moment)[:5]}"
        return clock(moment)[: 5 if span > timedelta(minutes=20) else 8]

    ticks = "".join(label(ends[x]).ljust(_TICK_GAP) for x in range(0, len(ends) - 12, _TICK_GAP))
    return (Span(ticks[: len(ends) - 1].ljust(len(ends) - 1) + label(ends[-1]), "muted"),)


def _values(timeline: Timeline, chosen: RiskType, cursor: int, width: int) -> list[Line]:
    """Each risk value against the highest level that it is above, or else the nearest below which it is."""
    point, rows = timeline.point(cursor), list[list[Text]]()
    for risk in RiskType:
        value = point.values.get(risk) if point else None
        held = [(each, key.level) for key, row in timeline.limits(risk).items() if (each := row[cursor])]
        against: list[Text] = [NOTHING if held else Span("no limit", "muted"), ""]
        if held and value is not None:
            over = [limit for limit in held if value > limit[0]]
            limit, level = max(over, key=lambda limit: limit[1]) if over else min(held)
            share, tone = float(value / limit), LEVEL_TONES[level] if over else ""
            against = [
                [gauge(share, 10, tone or "good"), percentage(100 * share, tone)],
                Span(f"of L{level} {money(limit)}", "muted"),
            ]
        name = Span(f"▶ {risk}", "accent strong") if risk == chosen else Span(f"  {risk}", "muted")
        rows.append([name, fit(amount(value, timeline.history.currency), 18, "right"), *against])
    return lay_out([Grid(rows)], width)


def _events(events: list[Event], now: datetime, rows: int, width: int) -> list[Line]:
    shown = events[-rows:]
    lines = [joined([Span(when(one.at, now), "muted"), event_word(one), one.text], "  ") for one in shown]
    if earlier := len(events) - len(shown):
        lines[0] = spread(lines[0], Span(f"  and {counted(earlier, 'earlier one')}", "muted"), width)
    lines = lines or [line(_LEGEND)]
    return lines + [()] * (rows - len(lines))
