"""What one cursor key costs, in Riskdesk and in its peers."""

import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.console.stage import read_for, read_until

PEERS_PYTHON = os.environ.get("RISKDESK_PEERS_PYTHON", sys.executable)
PEERS = str(Path(__file__).with_name("peers.py"))
ROWS, PRESSES, QUIET = 100_000, 25, 0.06


class Cost(NamedTuple):
    ms: float
    painted_ms: float
    bytes: float


def _presses(terminal, key):
    costs = []
    for _ in range(PRESSES):
        before, start = len(terminal.output), time.perf_counter()
        terminal.send(key)
        if not terminal.read(10):
            raise RuntimeError(f"the key did nothing:\n{terminal.text}")
        first = last = time.perf_counter() - start
        while terminal.read(QUIET):
            last = time.perf_counter() - start
        costs.append(Cost(first * 1_000, last * 1_000, len(terminal.output) - before))
    return Cost(*map(median, zip(*costs, strict=True)))


def _within_and_scrolling(terminal, down=b"\x1b[B"):
    read_for(terminal, 1)
    within = _presses(terminal, down)
    terminal.send(down * 15)
    read_for(terminal, 0.5)
    return within, _presses(terminal, down)


def riskdesk_costs(stage):
    costs = {}
    with stage.console() as terminal:
        read_until(terminal, b"TMR L")
        costs["Riskdesk Overview, details open"] = _within_and_scrolling(terminal)
        for name, keys in (("Overview", "gv"), ("Limits", "2"), ("TSL, 45 million", "5")):
            terminal.send(keys)
            costs[f"Riskdesk {name}"] = _within_and_scrolling(terminal)
    with stage.console(COLORTERM="truecolor") as terminal:
        read_until(terminal, b"TMR L")
        terminal.send("v")
        costs["Riskdesk Overview, 24-bit colour"] = _within_and_scrolling(terminal)
    return costs


def _table(path):
    random = Random(1)
    lines = ["member,name,status,worst,used,value,limit,currency"]
    for number in range(1, ROWS + 1):
        limit, used = random.randrange(1, 500) * 10**6, random.randrange(100)
        lines.append(
            f"ROW{number:06},Trading Firm {number},ACTIVE,TMR L1,{used} %,{limit * used // 100},{limit},EUR"
        )
    path.write_text("\n".join(lines))
    return str(path)


def peer_costs(stage):
    """None for a peer that is not installed."""
    table, costs = _table(stage.folder / "rows.csv"), {}
    for name, module, arguments in (
        ("Textual DataTable", "textual", [PEERS, "stock", table]),
        ("textual-fastdatatable", "textual_fastdatatable", [PEERS, "fast", table]),
        ("VisiData", "visidata", ["-m", "visidata", "--motd-url=", "--disp-menu=False", table]),
    ):
        costs[name] = None
        probe = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec({module!r}))"
        if subprocess.run([PEERS_PYTHON, "-c", probe], check=False).returncode == 0:
            with stage.terminal([PEERS_PYTHON, *arguments]) as terminal:
                read_until(terminal, b"ROW000001")
                _wait_until_idle(terminal)
                # Curses asks the terminal for the other of the two forms of an arrow key.
                costs[name] = _within_and_scrolling(
                    terminal, b"\x1bOB" if module == "visidata" else b"\x1b[B"
                )
    return costs


def _wait_until_idle(terminal):
    process = psutil.Process(terminal.process.pid)
    process.cpu_percent()
    for _ in range(120):
        read_for(terminal, 0.5)
        if process.cpu_percent() < 15:
            return
