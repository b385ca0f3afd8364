"""Starting up, keys in a flood, a breach on its way to the screen, and doing nothing."""

import compileall
import sys
import time
from random import Random
from statistics import median

import psutil

from backend.demo.large import EVERYONE
from backend.demo.margins import batch, calm
from benchmarks.console.cursor import PEERS
from benchmarks.console.stage import percentile, read_for, read_until
from tests.support.process import RISKDESK, ROOT

STARTS, FLOOD_KEYS, BREACHES, IDLE_SECONDS = 5, 200, 100, 10


def start_up_seconds(stage):
    """To the first rows, and to the answer to a key that is pressed as they appear."""
    # As installing does, in case Python is told to write no bytecode.
    for package in ("api_client", "backend", "cli", "console", "domain", "formats", "themes", "widgets"):
        compileall.compile_dir(ROOT / package, quiet=1)
    programs = {
        "bare": (lambda: stage.terminal([sys.executable, PEERS, "bare"]), b"ROW000001"),
        "connect as a clearer": (lambda: stage.console("alp1"), b"TMR L"),
        "connect as the house": (stage.console, b"TMR L"),
        "connect as the house after new figures": (lambda: _after_new_figures(stage), b"TMR L"),
        "demo": (lambda: stage.terminal([*RISKDESK, "demo"]), b"TMR L"),
    }
    seconds = {name: [] for name in programs}
    for _ in range(STARTS):
        for name, (start, marker) in programs.items():
            with start() as terminal:
                rows = answer = read_until(terminal, marker)
                if name != "bare":
                    terminal.send("2")
                    answer = read_until(terminal, b"Amount")
                seconds[name].append((rows - terminal.started, answer - terminal.started))
    return {name: [*map(median, zip(*samples, strict=True))] for name, samples in seconds.items()}


def _after_new_figures(stage):
    """The server then has no view of any member ready, as when the market runs and no console is open."""
    stage.call("feed", "POST", "/v1/figures", json=batch(calm, 1, EVERYONE, 0))
    return stage.console()


def idle(terminal):
    """Per cent of a core, and bytes a second."""
    process = psutil.Process(terminal.process.pid)
    cpu, sent = sum(process.cpu_times()[:2]), len(terminal.output)
    read_for(terminal, IDLE_SECONDS)
    return (sum(process.cpu_times()[:2]) - cpu) / IDLE_SECONDS * 100, (
        len(terminal.output) - sent
    ) / IDLE_SECONDS


def keys_in_a_flood(stage, terminal):
    """The 99th percentile in ms, and the events a second that were really written."""
    terminal.send("3")
    read_until(terminal, b"following")
    random, samples = Random(1), []
    stage.rate.value, written, began = 1_000, stage.written.value, time.perf_counter()
    for key, marker in [("k", b"paused"), ("G", b"following")] * (FLOOD_KEYS // 2):
        read_for(terminal, random.uniform(0.01, 0.05))
        start = time.perf_counter()
        terminal.send(key)
        samples.append(read_until(terminal, marker) - start)
    rate = (stage.written.value - written) / (time.perf_counter() - began)
    stage.rate.value = 0
    return percentile(samples, 99) * 1_000, rate


def breach_to_paint(stage, terminal):
    """The median and the 99th percentile in ms, from before the post until the header counts the halt."""
    limits = stage.call("ops1", "GET", "/v1/arp/limits")["items"]
    halting = [
        one
        for one in limits
        if (one["risk_type"], one["level"]) == ("TMR", 3) and one["member"].startswith("NC")
    ]
    samples = []
    stage.token("feed")  # Logging in is no part of posting.
    for number, limit in enumerate(halting[:BREACHES], 1):
        figure = {"member": limit["member"], "total_margin": str(int(limit["amount"]) + 1_000)}
        assert f" {number} HALT" not in terminal.line(0)
        start = time.perf_counter()
        stage.call("feed", "POST", "/v1/figures", json={"items": [figure]})
        while f" {number} HALT" not in terminal.line(0):
            if not terminal.read(10):
                raise RuntimeError(f"halt {number} was never shown")
            arrived = time.perf_counter()
        samples.append(arrived - start)
        read_for(terminal, 0.05)
    return median(samples) * 1_000, percentile(samples, 99) * 1_000
