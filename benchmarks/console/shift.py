"""The console's memory over a sped-up shift: a million events and a thousand dialogs.

The console is connected as the house to a server on `large`, in a pseudo-terminal of 120×40. The server
writes events as fast as it can and members' figures move, while the console goes round its panes and
opens, fills in and cancels a stop dialog a thousand times. Memory is the resident size after each fifth.
It takes some minutes, most of them the server's.
"""

import psutil

from backend.demo import margins
from backend.demo.large import EVERYONE
from benchmarks.console.stage import large_stage, read_for, read_until

EVENTS, DIALOGS, STEPS = 1_000_000, 1_000, 5


def one_dialog(terminal, pane):
    terminal.send(f"{pane}:stop NOVLO\rA drill")
    read_until(terminal, b"Second user")
    read_for(terminal, 0.03)
    terminal.send("\x03")
    read_until(terminal, b"help")


def main():
    with large_stage() as stage, stage.console() as terminal:
        read_until(terminal, b"TMR L")
        process, opened = psutil.Process(terminal.process.pid), 0
        print(
            "| Events | Dialogs | Memory (target: level after warm-up, under 120 MB) |\n| --- | --- | --- |"
        )
        for step in range(1, STEPS + 1):
            while opened < step * DIALOGS // STEPS or stage.written.value < step * EVENTS // STEPS:
                stage.rate.value = 50_000 if stage.written.value < step * EVENTS // STEPS else 0
                if opened < step * DIALOGS // STEPS:
                    opened += 1
                    one_dialog(terminal, opened // 5 % 8 + 1)
                else:
                    read_for(terminal, 0.1)
                if opened % 10 == 5:
                    moving = EVERYONE[opened // 10 % 10 :: 10]
                    stage.call(
                        "feed", "POST", "/v1/figures", json=margins.batch(margins.calm, 1, moving, opened)
                    )
                terminal.output.clear()
            stage.rate.value = 0
            wait_until_caught_up(stage, terminal)
            print(
                f"| {stage.written.value:,} | {opened:,} | {process.memory_info().rss / 1e6:.0f} MB |",
                flush=True,
            )


def wait_until_caught_up(stage, terminal):
    """Until the Overview's strip shows a change that was made after all the events."""
    read_for(terminal, 0.3)
    reason = f"MARK{stage.written.value}"
    stage.call(
        "ops1", "POST", "/v1/commands", json={"type": "stop_member", "member": "KITPA", "reason": reason}
    )
    terminal.send("1")
    while reason.encode() not in terminal.output:
        terminal.send("\x0c")
        read_for(terminal, 0.5)


if __name__ == "__main__":
    main()
