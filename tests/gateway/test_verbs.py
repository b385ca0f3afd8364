import asyncio

from tests.support.cli import riskdesk, riskdesk_on
from tests.support.gateways import report
from tests.support.process import ROOT

EXAMPLE = ROOT / "examples" / "gateway" / "inline.toml"


def test_gateways_are_listed_and_forgotten(world, monkeypatch):
    run = riskdesk_on(world, monkeypatch)
    asyncio.run(report(world, stopping=True))
    rows = run("alp1", "gateway", "list", "--format", "csv").stdout.splitlines()
    assert rows[2].startswith("ALPFR-VENUE,inline,stopped,NOVLO1,NOVLO,up,")
    assert run("alp1", "gateway", "forget", "ALPFR-VENUE", "--reason", "Retired").exit_code == 0
    assert run("alp1", "gateway", "list", "--format", "csv").stdout.splitlines() == rows[:1]


def test_a_start_without_a_configuration_or_a_token_says_so():
    assert "either --config FILE or --demo" in riskdesk("gateway").stderr
    result = riskdesk("gateway", "--config", EXAMPLE, RISKDESK_URL="http://localhost")
    assert (result.exit_code, "Set RISKDESK_TOKEN" in result.stderr) == (2, True)
