import json
import socket
from pathlib import Path

import pytest

from cli.shared.output import Format, print_items
from tests.support import keyrings
from tests.support.cli import riskdesk, riskdesk_on

EXAMPLES = Path(__file__).parents[2] / "examples" / "admin"


@pytest.fixture
def run(world, monkeypatch):
    return riskdesk_on(world, monkeypatch)


def data(result):
    return json.loads(result.stdout)


def test_a_stop_waits_with_status_4_and_is_approved_by_another_user(run):
    asked = run("alp1", "stop", "novlo", "--reason", "\x1b[2J=1+1", "--format", "json")
    request = data(asked)["request_id"]
    assert asked.exit_code == 4
    assert "NOVLO is halted" in run("alp2", "requests", request).stdout
    assert run("alp1", "approve", request).exit_code == 1

    assert run("alp2", "approve", request).exit_code == 0

    worst = data(run("alp1", "members", "--format", "json"))["items"][0]
    assert (worst["id"], worst["status"]) == ("NOVLO", "HALT")
    assert "\x1b" not in run("alp1", "members").stdout + run("alp1", "events").stdout
    released = run("alp1", "release", "NOVLO", "--reason", "Paid", "--second-user", "alp2", input="demo\n")
    assert (released.exit_code, "active again" in released.stdout) == (0, True)


def test_limits_are_set_listed_and_deleted(run):
    limit = ("NOVLO", "tmr", 2)
    assert run("alp1", "limits", "set", *limit, 5_000, "--preview").exit_code == 0
    assert data(run("alp1", "limits", "--format", "json")) == {"items": []}
    assert run("ops1", "limits", "set", *limit, 5_000, "--delay-ms", 250).exit_code == 0
    [shown] = data(run("nov1", "limits", "--format", "json"))["items"]
    assert (shown["maintainer"], shown["amount"], shown["delay_ms"]) == ("ALPFR", "5000", 250)

    refused = run("alp1", "limits", "set", *limit, 5_500)
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "multiple of 1,000" in refused.stderr
    assert run("alp1", "limits", "--url", "http://localhost:1", "delete", *limit).exit_code == 2
    assert run("alp1", "limits", "delete", *limit, "--expected-version", 1).exit_code == 1
    assert run("alp1", "limits", "delete", *limit).exit_code == 0


def test_events_are_filtered_and_any_command_can_be_sent(run):
    command = {
        "type": "set_arp_limit",
        "maintainer": "ALPFR",
        "member": "NOVLO",
        "risk_type": "TMR",
        "level": 1,
    }
    for amount in (1_000, 2_000, 3_000):
        assert run("alp1", "send", "-", input=json.dumps(command | {"amount": amount})).exit_code == 0
    found = data(run("alp1", "events", "--type", "arp_limit_set", "--last", 2, "--format", "json"))["items"]
    assert [event["after"]["amount"] for event in found] == ["2000", "3000"]
    assert run("alp1", "send", "-", input="{").exit_code == 2


def test_bad_usage_and_a_missing_login_are_explained(run):
    assert run("alp1", "stop", "TOOLONG", "--reason", "x").exit_code == 2
    assert "riskdesk login" in run(None, "members").stderr


def test_a_server_that_cannot_be_reached_gives_status_3():
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        assert (
            riskdesk(
                "members", "--url", f"http://127.0.0.1:{unanswered.getsockname()[1]}", RISKDESK_TOKEN="t"
            ).exit_code
            == 3
        )


def test_login_keeps_the_token_in_the_keyring_and_logout_revokes_it(run, monkeypatch):
    keyring = keyrings.InMemory()
    monkeypatch.setattr("keyring.get_keyring", lambda: keyring)
    assert run(None, "login", "--user", "alp1", input="demo\n").exit_code == 0
    [token] = keyring.kept.values()
    assert run(None, "members").exit_code == 0

    checkup = run(None, "doctor", "--format", "json")
    results = {finding["check"]: finding["result"] for finding in data(checkup)["items"]}
    assert list(results) == ["config", "terminal", "keyring", "server", "clock", "login", "disk"]
    assert (results["keyring"], results["login"], token in checkup.output) == ("ok", "ok", False)

    assert run(None, "logout").exit_code == 0
    assert keyring.kept == {}
    assert riskdesk("members", "--url", "http://localhost", RISKDESK_TOKEN=token).exit_code == 1


def test_without_a_keyring_login_says_what_to_do(run):
    result = run(None, "login", "--user", "alp1", input="demo\n")
    assert (result.exit_code, "--print-token" in result.stderr) == (2, True)
    assert run(None, "login", "--print-token", input="alp1\ndemo\n").stdout.startswith("rdk_")


def test_what_admin_prints_imports_again_and_changes_nothing(run, tmp_path):
    files = [
        part for name in ("members", "logins", "maxima") for part in (f"--{name}", EXAMPLES / f"{name}.csv")
    ]
    imported = data(run("ops1", "admin", "import", *files, "--format", "json"))
    assert set(imported["secrets"]) == {"alp3"}
    (tmp_path / "members.csv").write_text(run("ops1", "members", "--format", "csv").stdout)
    (tmp_path / "logins.csv").write_text(run("ops1", "admin", "users", "--format", "csv").stdout)
    (tmp_path / "maxima.csv").write_text(run("ops1", "admin", "maxima", "--format", "csv").stdout)

    files = [
        part for name in ("members", "logins", "maxima") for part in (f"--{name}", tmp_path / f"{name}.csv")
    ]
    assert data(run("ops1", "admin", "import", *files, "--format", "json"))["events"] == []


def test_bad_rows_of_several_files_are_all_named(run, tmp_path):
    (tmp_path / "members.csv").write_text("member,name,currency\nTOOLONG,x,EUR\nGOODC,y,EUR\n")
    (tmp_path / "logins.csv").write_text(
        "User;Roles;Limits\nanna;Risk Manager, Feeder;\nbert;Risk Manager;7\n"
    )
    result = run(
        "ops1", "admin", "import", "--members", tmp_path / "members.csv", "--logins", tmp_path / "logins.csv"
    )
    assert result.exit_code == 2
    for place in (
        "members.csv, row 2, column member",
        "logins.csv, row 2, column roles",
        "logins.csv, row 3, column limits",
    ):
        assert place in result.stderr
    assert "GOODC" not in run("ops1", "members").stdout


def test_a_number_that_is_typed_back_is_not_grouped(capsys):
    print_items([{"seq": 1_234, "lots": 1_234}], ["seq", "lots"], Format.TABLE)
    assert capsys.readouterr().out.split()[2:] == ["1234", "1,234"]


def test_the_second_user_sees_whom_a_stop_hits_and_a_wrong_password_leaves_it_waiting(run):
    run("ops1", "stop", "NOVLO", "--reason", "First", "--second-user", "ops2", input="demo\n")
    result = run("alp1", "stop", "NOVLO", "--reason", "Second", "--second-user", "alp2", input="wrong\n")
    assert result.exit_code == 1
    for words in ("NOVLO  Stopped by ALPFR: Second", "NOVLO is halted already", "still waits"):
        assert words in result.stderr
