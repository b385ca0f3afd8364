import json

import pytest

from tests.support.cli import riskdesk_on
from tests.support.reports import EXAMPLES


@pytest.fixture
def run(world, monkeypatch):
    return riskdesk_on(world, monkeypatch)


@pytest.fixture
def data(run):
    return lambda *arguments: json.loads(run(*arguments, "--format", "json").stdout)


def test_an_import_that_would_breach_needs_saying_so(run, data, tmp_path):
    run("feed", "figures", "push", EXAMPLES / "figures/figures.csv")
    draft = ("alp1", "limits", "import", EXAMPLES / "arp/limits.csv")
    refused = run(*draft)
    assert (refused.exit_code, "NOVLO breaches at once" in refused.stderr) == (2, True)
    assert data(*draft, "--preview")["result"]["breaches"] == 1
    assert data("alp1", "limits")["items"] == []
    assert data(*draft, "--allow-breaches")["result"]["new"] == 4
    for name in ("out.xml", "out.xlsx"):
        run("alp1", "limits", "export", tmp_path / name)
        assert data("alp1", "limits", "import", tmp_path / name)["result"]["unchanged"] == 4


def test_a_stop_goes_through_documentation_report_and_handover(run, data, tmp_path):
    run("alp2", "approve", data("alp1", "stop", "NOVLO", "--reason", "Call missed")["request_id"])
    (task,) = data("alp1", "documentation", "list")["items"]
    assert "Call missed" in run("alp1", "documentation", "list").stdout

    run("alp1", "handover", "note", "Document it")
    shown = run("alp2", "handover", "show").stdout
    assert all(word in shown for word in ("Document it", "halted", f"Stop {task['stop']} is due"))
    assert run("alp2", "handover", "accept").exit_code == 0

    run("alp2", "documentation", "write", task["stop"], "--facts", "No money", "--obligation", "Section 4")
    assert "No money" in run("alp2", "documentation", "show", task["stop"]).stdout
    assert "<p>No money</p>" in run("alp2", "documentation", "export", task["stop"]).stdout

    assert "Call missed" in run("alp1", "report").stdout
    run("alp1", "report", "--output", tmp_path / "day.xml")
    assert 'confirmer="alp2"' in (tmp_path / "day.xml").read_text()
    assert run("alp1", "report", "--output", tmp_path / "day.pdf").exit_code == 2
    assert run("alp1", "report", "--output", tmp_path / "missing/day.xml").exit_code == 2

    messages = data("nov1", "legal-messages")
    assert [each["tid"] for each in messages["items"]] == ["NOVLO"]
    assert "<News" in run("nov1", "legal-messages", "--format", "fixml").stdout
    assert data("nov1", "legal-messages", "--after", messages["next"])["items"] == []
