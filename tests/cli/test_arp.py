import json
from datetime import UTC, datetime

import pytest

from tests.support.cli import riskdesk_on


@pytest.fixture
def run(world, monkeypatch):
    return riskdesk_on(world, monkeypatch)


@pytest.fixture
def data(run):
    return lambda *arguments: json.loads(run(*arguments, "--format", "json").stdout)


def halted(data):
    return [member["id"] for member in data("alp1", "members")["items"] if member["status"] == "HALT"]


def test_several_members_take_one_request_and_several_requests_one_approval(run, data):
    assert run("alp1", "stop", "NOVLO", "ORBAM", "--reason", "Outage", "--expected-version", 1).exit_code == 1
    run("alp2", "approve", data("alp1", "stop", "novlo", "ORBAM", "--reason", "Outage")["request_id"])
    assert halted(data) == ["NOVLO", "ORBAM"]

    requests = [data("alp1", "release", id, "--reason", "Over")["request_id"] for id in ("NOVLO", "ORBAM")]
    assert run("alp2", "approve", *requests).exit_code == 0
    assert halted(data) == []


def test_a_breach_is_raised_for_a_time_or_released_and_its_figure_is_in_the_history(
    world, run, data, tmp_path
):
    # The verbs read times by this machine's clock, which must not be behind the server's.
    until = f"{max(world.clock(), datetime.now(UTC)).year + 1}-01-04 17:00"
    figures = tmp_path / "figures.csv"
    figures.write_text("member,total_margin\nNOVLO,1100000\nORBAM,1100000\n")
    for member in ("NOVLO", "ORBAM"):
        run("alp1", "limits", "set", member, "TMR", 3, 1_000_000)
    run("feed", "figures", "push", figures)

    raising = ("alp1", "limits", "raise", "NOVLO", "tmr", 3)
    assert run(*raising, "a lot", "--reason", "Agreed").exit_code == 2
    assert run(*raising, "+20%", "--until", until, "--reason", "Agreed").exit_code == 0
    limit = data("alp1", "limits", "--member", "NOVLO")["items"][0]
    assert (limit["amount"], limit["returns_to"], halted(data)) == ("1200000", "1000000", ["ORBAM"])

    assert (
        "NOVLO has no breach"
        in run("alp1", "limits", "release-all", "ORBAM", "NOVLO", "--reason", "x").stderr
    )
    run("alp1", "limits", "release-all", "ORBAM", "--reason", "Figure was wrong")
    assert halted(data) == []
    assert [float(row["tmr"]) for row in data("alp1", "history", "NOVLO")["items"]] == [1_100_000]
