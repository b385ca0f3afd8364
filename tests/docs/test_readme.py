import re
import shlex
import subprocess

import pytest

from backend.demo.scenarios import find_scenario
from tests.docs.pages import DOCS, README, code_in, rows_under, shell_blocks, text_of
from tests.support.cli import riskdesk
from tests.support.folders import write
from tests.support.process import RISKDESK
from tests.support.terminal import Terminal

DEMO, TEST, TEMPLATE, OPEN, *_ = [
    shlex.split(line, comments=True) for block in shell_blocks(README) for line in block.splitlines()
]


def test_the_demo_opens_and_its_keys_work(checkout):
    with Terminal([checkout / DEMO[0], *DEMO[1:]]) as terminal:
        terminal.wait_for("alp1 · ALPFR")
        terminal.wait_for("Nova Trading")
        terminal.send("SDrill\ralp2\rdemo\r")
        terminal.wait_for("press y to confirm")
        terminal.wait_for("What will happen")
        terminal.send("y")
        terminal.wait_for("1 stop to document")
        terminal.send("?")
        terminal.wait_for("Esc close")
        terminal.send("\x1b")
        terminal.wait_while("Esc close")
        terminal.send(":q\r")
        assert terminal.exit_status() == 0


def test_the_test_script_runs_every_check(checkout):
    done = subprocess.run(TEST, cwd=checkout, capture_output=True, text=True, check=True)
    assert set(re.findall(r"ran (\S+)", done.stdout)) >= {"ruff", "mypy", "lint-imports", "pytest"}


@pytest.mark.parametrize(
    "name", [code_in(row[0])[0] for row in rows_under(README, "scripts/demo --scenario")]
)
def test_each_scenario_exists(name):
    assert find_scenario(name).name == name


@pytest.mark.parametrize(
    ("figure", "condition"), [tuple(map(text_of, row[1:])) for row in rows_under(README, "What")]
)
def test_each_figure_has_a_condition_and_is_on_a_performance_page(figure, condition):
    pages = "".join(page.read_text("utf-8") for page in (DOCS / "engineer" / "performance").glob("*.md"))
    assert condition
    assert re.search(rf"[ *]{re.escape(figure.split()[0])}[ *]", pages)


def test_a_firms_own_book_is_on_screen_after_two_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert riskdesk(*TEMPLATE[1:]).exit_code == 0
    with Terminal([*RISKDESK, *OPEN[1:]]) as terminal:
        terminal.wait_for("admin1 · ALPFR")
        terminal.wait_for("27,500,000 EUR")
        write(tmp_path / "book/figures.csv", "member,total_margin", "NOVLO,28000000")
        terminal.wait_for("28,000,000 EUR")
