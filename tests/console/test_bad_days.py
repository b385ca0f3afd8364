"""The console as a process, in a real pseudo-terminal, against a real server."""

import signal
import subprocess
import sys

import httpx
import pytest

from tests.support.process import RISKDESK, Server, environment
from tests.support.terminal import Terminal


def token_of(server, user):
    return httpx.post(f"{server.url}/v1/login", json={"user": user, "password": "demo"}).json()["token"]


def connect(server, user="alp1", command=RISKDESK, **options):
    terminal = Terminal(
        [*command, "connect", "--url", server.url], RISKDESK_TOKEN=token_of(server, user), **options
    )
    terminal.wait_for("Nova")
    return terminal


@pytest.fixture(scope="module")
def server():
    with Server("--demo", "--scenario", "blank") as running:
        yield running


@pytest.mark.parametrize("with_sighup", [True, False])
def test_it_ends_when_the_terminal_vanishes(server, with_sighup):
    with connect(server, controlling=with_sighup) as terminal:
        terminal.vanish()
        assert terminal.process.wait(30) == 0


def test_garbage_late_bytes_and_resizing_lose_nothing_typed(server):
    with connect(server) as terminal:
        terminal.send(b"\xff\xfe\xc3:stop NOVLO\rHalf \x80typed")
        terminal.wait_for("Half typed")
        terminal.send("\x1b")
        terminal.wait_while("Second user")
        terminal.send("[Dx")
        terminal.wait_for("Half typexd")
        terminal.resize(40, 10)
        terminal.wait_for("Half typexd")
        terminal.resize(120, 40)
        terminal.wait_for("Latest events")
        assert "Half typexd" in terminal.text
        terminal.process.terminate()
        assert terminal.exit_status() == 0
        assert terminal.is_restored


def test_a_stop_asked_for_in_one_console_is_approved_in_another(server):
    with connect(server) as first, connect(server, "alp2") as second:
        first.send(":stop ORBAM\rMargin call\r\r\r")
        first.wait_for("ORBAM  Halted")
        first.send("y")
        second.wait_for("1 to approve")
        second.send("4ay")
        for terminal in (first, second):
            terminal.wait_for("1 HALT")


def test_a_login_that_expires_inside_a_dialog_loses_nothing_and_sends_nothing(server):
    token = token_of(server, "ber1")
    with Terminal([*RISKDESK, "connect", "--url", server.url], (80, 24), RISKDESK_TOKEN=token) as terminal:
        terminal.wait_for("KITPA")
        terminal.send(":stop KITPA\rTyped before\rber2\rdemo\r")
        terminal.wait_for("KITPA  Halted")
        httpx.post(f"{server.url}/v1/logout", headers={"Authorization": f"Bearer {token}"}).raise_for_status()
        terminal.wait_for("Confirming asks for it")
        assert "LOGGED OUT" in terminal.text
        terminal.send("y")
        terminal.wait_for("What you typed is kept")
        terminal.send("demo\r")
        terminal.wait_for("KITPA  Halted")
        assert ("Typed before" in terminal.text, "1 HALT" in terminal.text) == (True, False)
        terminal.send("y")
        terminal.wait_for("1 HALT")


def test_a_server_that_stalls_dies_and_comes_back(tmp_path):
    arguments = "--demo", "--scenario", "blank", "--db", f"sqlite:///{tmp_path}/desk.db"
    with Server(*arguments) as server, connect(server) as terminal:
        server.process.send_signal(signal.SIGSTOP)
        try:
            terminal.wait_for("DISCONNECTED")
            terminal.send("3:stop NOVLO\rTyped in the dark\ralp2\rdemo\r")
            terminal.wait_for("Typed in the dark")
        finally:
            server.kill()
        with Server(*arguments, port=server.port):
            terminal.wait_while("DISCONNECTED")
            terminal.wait_for("NOVLO  Halted")
            terminal.send("y")
            terminal.wait_for("1 HALT")
            terminal.wait_for("Stopped by ALPFR: Typed in the dark")
            assert terminal.text.count("Stopped by ALPFR: Typed in the dark") == 1


FAULTY = """
from cli.main import main
from console.dialogs.login import LoginDialog

async def fail(self, values):
    raise RuntimeError(values["password"])

LoginDialog._log_in = fail
main()
"""


def test_a_crash_restores_the_terminal_and_shows_no_secret(server):
    with connect(server, command=[sys.executable, "-c", FAULTY]) as terminal:
        terminal.send("Lhunter2secret\r")
        assert terminal.exit_status() == 1
        assert terminal.is_restored
        assert b"RuntimeError" in terminal.output
        assert b"hunter2" not in terminal.output


def test_the_demo_opens_pauses_and_leaves():
    with Terminal([*RISKDESK, "demo"], size=(80, 24), NO_COLOR="1") as terminal:
        terminal.wait_for("NOVLO")
        terminal.send("P")
        terminal.wait_for("paused")
        terminal.send(">")
        terminal.wait_for("live ×2")
        terminal.send(":q\r")
        assert terminal.exit_status() == 0
        assert terminal.is_restored
        assert b"38;" not in terminal.output


def test_without_a_terminal_it_says_so():
    done = subprocess.run([*RISKDESK, "demo"], env=environment(), capture_output=True, text=True, check=False)
    assert (done.returncode, "needs a terminal" in done.stderr) == (2, True)
