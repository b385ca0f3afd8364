"""The console beside its peers, each in a pseudo-terminal of 120×40 with TERM=xterm-256color.

Riskdesk is connected as the house to a server on `large`, on SQLite and on the same machine. The peers
show 100,000 rows of eight columns with a row cursor. They come with the extra `peers`, or from the
Python that RISKDESK_PEERS_PYTHON names. VisiData's message of the day is off, so nothing is fetched.

A cursor key is timed from writing it to the first byte back, and to the last before the program is quiet for
60 ms: the median of 25 presses within the screen, and of 25 that scroll. VisiData's first output is the key's
name in its status bar, and its cursor moves with the last. Riskdesk's details are closed unless noted.

Start-up runs from starting the process to its first row, as the median of three. In the flood, the Events
pane is paused and resumed 200 times, and each key is timed until the word for the new state arrives. A breach
is timed from before its figure is posted until the header counts the halt, 100 times. Idling is ten seconds
on the Overview. `python -m benchmarks.console.shift` measures memory over a long shift.
"""

from benchmarks.console import cursor, live
from benchmarks.console.stage import large_stage, read_for, read_until


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def verdict(met):
    return "met" if met else "MISSED"


def compare_cursor_keys(stage):
    ours, peers = cursor.riskdesk_costs(stage), cursor.peer_costs(stage)
    row("Cursor key", "First output", "Last output", "Bytes", "Scrolling: first", "last", "bytes")
    row(*["---"] * 7)
    for name, costs in (ours | peers).items():
        cells = [
            text
            for ms, painted, sent in costs or ()
            for text in (f"{ms:.1f} ms", f"{painted:.1f} ms", f"{sent:,.0f}")
        ]
        row(name, *(cells or ["not installed"] * 6))
    print()
    return ours["Riskdesk Overview"][0], [costs[0] for costs in peers.values() if costs]


def main():
    with large_stage() as stage:
        ours, peers = compare_cursor_keys(stage)
        row("Measure", "Figure", "Target", "")
        row(*["---"] * 4)
        ms, sent = min(peer.ms for peer in peers) / 2, min(peer.bytes for peer in peers)
        row(
            "Cursor key to first output",
            f"{ours.ms:.1f} ms",
            f"{ms:.1f} ms, half the best peer's",
            verdict(ours.ms <= ms),
        )
        ms = min(peer.painted_ms for peer in peers) / 2
        row(
            "Cursor key to last output",
            f"{ours.painted_ms:.1f} ms",
            f"{ms:.1f} ms, half the best peer's",
            verdict(ours.painted_ms <= ms),
        )
        row(
            "Bytes per cursor key",
            f"{ours.bytes:.0f}",
            f"below the best peer's {sent:.0f}",
            verdict(ours.bytes < sent),
        )
        seconds = live.start_up_seconds(stage)
        bare = seconds.pop("bare")
        for name, took in seconds.items():
            times = 4 if name == "demo" else 2
            target = f"{times}× a bare Textual app's {bare:.2f} s"
            row(
                f"{name}, to first rows",
                f"{took:.2f} s, {took / bare:.1f}×",
                target,
                verdict(took <= times * bare),
            )
        with stage.console() as terminal:
            read_until(terminal, b"TMR L")
            read_for(terminal, 3)
            cpu, sent = live.idle(terminal)
            figure = f"{cpu:.1f} % CPU, {sent:.0f} bytes a second"
            row("Nothing happening", figure, "under 1 % and 200", verdict(cpu < 1 and sent < 200))
            ms = live.breach_to_paint(stage, terminal)
            row("Breach posted to painted, p99", f"{ms:.0f} ms", "150 ms", verdict(ms <= 150))
            ms, rate = live.keys_in_a_flood(stage, terminal)
            row(
                f"Key to paint during {rate:,.0f} events a second, p99",
                f"{ms:.0f} ms",
                "50 ms",
                verdict(ms <= 50),
            )


main()
