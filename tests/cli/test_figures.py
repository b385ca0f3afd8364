import json
import os
import shutil

import httpx
import pytest

from api_client import Client
from api_client.reports import ReportsApi
from cli.features.figures.upload import Uploader
from formats.figures.watch import Watch
from formats.member_figures import Options
from tests.support.cli import riskdesk, riskdesk_on
from tests.support.reports import EXAMPLES

FIGURES = EXAMPLES / "figures"


def snapshot(folder, seconds_later=0, tmr="23000000.0"):
    """The example, in which NOVLO's TMR is `tmr` plus 9.6 million."""
    folder.mkdir(exist_ok=True)
    for file in (FIGURES / "prisma").iterdir():
        text = file.read_text().replace("1768482000000", str(1768482000000 + seconds_later * 1_000))
        (folder / file.name).write_text(text.replace("23000000.0", tmr))
    return folder


def test_read_prints_money_as_text_and_null_with_a_warning(tmp_path):
    folder = snapshot(tmp_path / "in")
    components = folder / "liquiGroupMargin.json"
    components.write_text(components.read_text().replace("USD", "JPY"))
    result = riskdesk("figures", "read", folder, "--format", "json")
    row = {"member": "NOVLO", "currency": "EUR", "tmr": "32600000.00", "clearer": "ALPFR"}
    assert json.loads(result.stdout)["items"][3] == row | dict.fromkeys(("culi", "cash", "ndm"))
    assert (result.exit_code, "--rate JPY/EUR" in result.stderr) == (0, True)
    given = riskdesk("figures", "read", folder, "--rate", "jpy/eur=0.9", "--format", "csv")
    assert "NOVLO,EUR,32600000.00,8060000.00,3160000.00,27700000.00,ALPFR" in given.stdout
    assert riskdesk("figures", "read", folder, "--rate", "JPY/EUR=0").exit_code == 2
    assert riskdesk("figures", "read", tmp_path / "nowhere").exit_code == 2


def test_push_ignores_a_broken_or_older_snapshot(world, monkeypatch, tmp_path):
    run = riskdesk_on(world, monkeypatch)

    def tmr():
        members = json.loads(run("ops1", "members", "--format", "json").stdout)["items"]
        return {each["id"]: each["values"].get("TMR") for each in members}

    assert run("feed", "figures", "push", snapshot(tmp_path / "first")).exit_code == 0
    first = tmr()
    assert (first["NOVLO"], first["ALPFR"]) == ("32600000.00", "43600000.00")
    older = run("feed", "figures", "push", snapshot(tmp_path / "older", -1, "1.0"))
    assert (older.exit_code, "the server has newer figures" in older.stderr) == (0, True)
    os.truncate(snapshot(tmp_path / "cut", 1, "1.0") / "liquiGroupMargin.json", 500)
    cut = run("feed", "figures", "push", tmp_path / "cut")
    assert (cut.exit_code, "liquiGroupMargin.json, line 3" in cut.stderr) == (2, True)
    assert run("alp1", "figures", "push", snapshot(tmp_path / "new", 1, "1.0")).exit_code == 1
    assert tmr() == first

    # One member's report must not stand in for all that its clearer clears.
    run("feed", "figures", "push", FIGURES / "margin-report.xml")
    assert tmr() == first | {"NOVLO": "23000000.00"}
    run("feed", "figures", "push", FIGURES / "margin-report.xml", "--sums")
    assert tmr()["ALPFR"] == "23000000.00"


@pytest.fixture
def look(world, tmp_path):
    """Two looks at the folder `in`, which is what a change needs. Gives NOVLO's TMR."""
    (tmp_path / "in").mkdir()
    watch = Watch(tmp_path / "in", Options())

    async def look(times=2, client=None):
        uploader = Uploader(ReportsApi(client or world["feed"]))
        for _ in range(times):
            await uploader.push_new_files(watch)
        return (await world["ops1"].member("NOVLO")).values.get("TMR")

    return look


async def test_a_watched_snapshot_goes_once_it_is_whole(look, tmp_path, capsys):
    folder = snapshot(tmp_path / "in")
    assert (await look(1), await look(1)) == (None, 32_600_000)
    os.truncate(snapshot(folder, 1, "1.0") / "poolMargin.json", 100)
    assert await look(4) == 32_600_000
    said = capsys.readouterr().err
    assert (said.count("taken"), said.count("cut off")) == (1, 1)
    snapshot(folder, 1, "1.0")
    assert await look() == 9_600_001


async def test_of_several_snapshots_the_newest_counts_and_no_old_one_breaches(world, look, tmp_path):
    limit = {"maintainer": "ALPFR", "member": "NOVLO", "risk_type": "TMR", "level": 3}
    await world["alp1"].do("set_arp_limit", **limit, amount=20_000_000)
    snapshot(tmp_path / "in/a", 0)
    snapshot(tmp_path / "in/b", 9, "2.0")
    snapshot(tmp_path / "in/c", 5)
    assert await look() == 9_600_002
    assert (await world["ops1"].member("NOVLO")).status == "ACTIVE"


async def test_a_table_waits_for_a_server_that_is_away(world, look, tmp_path):
    def refuse(request):
        raise httpx.ConnectError("refused")

    table = shutil.copy(FIGURES / "figures.csv", tmp_path / "in")
    os.utime(table, (0, world.clock().timestamp()))
    assert await look(3, Client(transport=httpx.MockTransport(refuse))) is None
    assert await look(1) == 32_600_000
