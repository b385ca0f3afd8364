"""The console beside its peers, each in a pseudo-terminal of 120×40 with TERM=xterm-256color.

Riskdesk is connected as the house to a server on `large`, on SQLite and on the same machine. The peers
show 100,000 rows of eight columns with a row cursor. They come with the extra `peers`, or from the
Python that RISKDESK_PEERS_PYTHON names. VisiData's message of the day is off, so nothing is fetched.

A cursor key is timed from writing it to the first byte back, and to the last before the program is quiet for
60 ms: the median of 25 presses within the screen, and of 25 that scroll. VisiData's first output is the key's
name in its status bar, and its cursor moves with the last. Riskdesk's details are closed unless noted.

Nothing is timed until the server has started its workers. Start-up runs from starting the process to its
first row, as the median of five. The house connects both to a server that has its members' views ready, as
when another console is open, and just after new figures for all of them. In the flood, the Events pane is
paused and resumed 200 times, and each key is timed until the word for the new state arrives. A breach is
timed from before its figure is posted until the header counts the halt, 100 times. Idling is ten seconds on
the Overview. `python -m benchmarks.console.shift` measures memory over a long shift.

Arguments choose among the parts: cursor, peers, start and live.
"""

import sys

from benchmarks.console import cursor, live
from benchmarks.console.stage import large_stage, read_for, read_until


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def verdict(met):
    return "met" if met else "MISSED"


def cursor_keys(costs):
    row("Cursor key", "First output", "Last output", "Bytes", "Scrolling: first", "last", "bytes")
    row(*["---"] * 7)
    for name, both in costs.items():
        cells = [
            text
            for ms, painted, sent in both or ()
            for text in (f"{ms:.1f} ms", f"{painted:.1f} ms", f"{sent:,.0f}")
        ]
        row(name, *(cells or ["not installed"] * 6))
    print()


def start_up(stage):
    seconds = live.start_up_seconds(stage)
    bare, _ = seconds.pop("bare")
    for name, (rows, answer) in seconds.items():
        times = 3 if name == "demo" else 1.5
        figure = f"{rows:.2f} s, {rows / bare:.1f}×; a key is answered at {answer:.2f} s"
        row(
            f"{name}, to first rows",
            figure,
            f"{times}× a bare Textual app's {bare:.2f} s",
            verdict(rows <= times * bare),
        )


def under_load(stage):
    with stage.console() as terminal:
        read_until(terminal, b"TMR L")
        read_for(terminal, 4)
        cpu, sent = live.idle(terminal)
        figure = f"{cpu:.1f} % CPU, {sent:.0f} bytes a second"
        row("Nothing happening", figure, "under 1 % and 200", verdict(cpu < 1 and sent < 200))
        usual, ms = live.breach_to_paint(stage, terminal)
        row("Breach posted to painted, p99", f"{ms:.0f} ms, median {usual:.0f}", "60 ms", verdict(ms <= 60))
        ms, rate = live.keys_in_a_flood(stage, terminal)
        row(
            f"Key to paint during {rate:,.0f} events a second, p99",
            f"{ms:.0f} ms",
            "50 ms",
            verdict(ms <= 50),
        )


def main(parts):
    with large_stage() as stage:
        ours = cursor.riskdesk_costs(stage) if "cursor" in parts else {}
        peers = cursor.peer_costs(stage) if "peers" in parts else {}
        cursor_keys(ours | peers)
        row("Measure", "Figure", "Target", "")
        row(*["---"] * 4)
        if ours and peers:
            first = ours["Riskdesk Overview, details open"][0]
            ms = min(costs[0].painted_ms for costs in peers.values() if costs) / 3
            target = f"{ms:.1f} ms, a third of the best peer's"
            row(
                "Cursor key to last output",
                f"{first.painted_ms:.1f} ms",
                target,
                verdict(first.painted_ms <= ms),
            )
            row("Bytes per cursor key", f"{first.bytes:.0f}", "600", verdict(first.bytes <= 600))
        if "start" in parts:
            start_up(stage)
        if "live" in parts:
            under_load(stage)


main(sys.argv[1:] or ["cursor", "peers", "start", "live"])
