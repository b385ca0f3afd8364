import json
import sqlite3
import subprocess
from contextlib import closing

import httpx
import pytest

from tests.support.cli import riskdesk
from tests.support.process import RISKDESK, Server, environment


@pytest.fixture
def database(tmp_path):
    return f"sqlite:///{tmp_path}/firm.db"


def test_a_real_installation_from_init_to_backup(database, tmp_path):
    created = riskdesk("init", "--db", database, "--admin", "anna", "--admin", "bert", "--format", "json")
    first, chosen = json.loads(created.stdout)["items"][0]["secret"], "a password of her own"
    assert (tmp_path / "firm.db").stat().st_mode & 0o077 == 0

    with Server("--db", database, "--log-level", "debug") as server:
        login = riskdesk(
            "login", "--url", server.url, "--user", "anna", "--print-token", input=f"{first}\n{chosen}\n"
        )
        token = login.stdout.strip()
        settings = {"RISKDESK_URL": server.url, "RISKDESK_TOKEN": token}
        command = [
            *RISKDESK,
            "events",
            "--follow",
            "--after",
            "0",
            "--type",
            "member_added",
            "--format",
            "json",
        ]
        with subprocess.Popen(
            command, env=environment(**settings), stdout=subprocess.PIPE, text=True
        ) as follower:
            try:
                assert (
                    riskdesk(
                        "admin", "set-member", "FIRST", "--name", "First", "--currency", "EUR", **settings
                    ).exit_code
                    == 0
                )
                assert json.loads(follower.stdout.readline())["member"] == "FIRST"
            finally:
                follower.kill()
        head = riskdesk("backup", tmp_path / "backup.db", "--db", database).stdout.strip()
        metrics = httpx.get(f"{server.url}/metrics", trust_env=False).text

    assert server.process.returncode == 0
    assert 'riskdesk_requests_total{method="POST",route="/v1/commands",status="200"} 1.0' in metrics
    logged = [json.loads(line) for line in server.log[1:]]
    assert ("/v1/commands", "anna") in [(entry.get("route"), entry.get("user")) for entry in logged]
    assert [secret for secret in (first, chosen, token) if secret in "".join(server.log) + metrics] == []

    restored = f"sqlite:///{tmp_path}/restored.db"
    assert riskdesk("restore", tmp_path / "backup.db", "--db", restored).exit_code == 0
    assert riskdesk("audit", "verify", "--db", restored, "--head", head).exit_code == 0
    with closing(sqlite3.connect(tmp_path / "restored.db")) as connection, connection:
        connection.execute("UPDATE events SET requested_by = 'bert' WHERE seq = 4")
    broken = riskdesk("audit", "verify", "--db", restored)
    assert (broken.exit_code, broken.stdout.startswith("Event 4 was changed")) == (1, True)


def test_what_serve_refuses(database, tmp_path):
    riskdesk("init", "--db", database)
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    cases = [
        (["--db", database, "--demo"], "a real installation"),
        (["--db", f"sqlite:///{tmp_path}/other.db", "--demo"], "not a Riskdesk database"),
        (["--db", f"sqlite:///{tmp_path}/missing.db"], "riskdesk init"),
        (["--db", "mysql://localhost/x"], "sqlite:///FILE"),
        (["--demo", "--host", "risk.invalid"], "loopback only"),
        (["--demo", "--scenario", "picnic"], "blank"),
        (["--scenario", "blank"], "needs --demo"),
    ]
    for arguments, cause in cases:
        result = riskdesk("serve", *arguments)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr
    assert not (tmp_path / "missing.db").exists()


def test_every_verb_has_help_and_completes():
    completed = riskdesk(_RISKDESK_COMPLETE="complete_bash", COMP_WORDS="riskdesk ", COMP_CWORD="1")
    verbs = completed.stdout.split()
    assert {"serve", "stop", "slow-down"} <= set(verbs)
    assert [verb for verb in verbs if riskdesk(verb, "--help").exit_code] == []
