"""The manual's systemd unit and its advice on proxies."""

import re
import shutil
import subprocess
import sys

import pytest

from backend.http.request_limits import MAX_BULK_BODY, MIB
from tests.docs.pages import DOCS, nodes, tree

PAGE = DOCS / "administrator" / "running-a-server.md"


@pytest.fixture
def unit():
    return next(node.content for node in nodes(tree(PAGE), "fence") if "[Service]" in node.content)


def test_the_unit_gives_the_server_a_home_that_it_can_enter(unit):
    state = re.search(r"(?m)^StateDirectory=(.*)$", unit)[1]
    assert f"Environment=HOME=/var/lib/{state}" in unit.splitlines()


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_finds_no_fault_in_the_unit(unit, tmp_path):
    file = tmp_path / "riskdesk.service"
    file.write_text(unit.replace("/opt/riskdesk/bin/riskdesk", sys.executable))
    result = subprocess.run(["systemd-analyze", "verify", file], capture_output=True, text=True)
    # It also reports on the host's own units.
    assert [line for line in result.stderr.splitlines() if file.name in line] == []


def test_a_proxy_is_told_to_pass_the_largest_body():
    assert f"client_max_body_size {MAX_BULK_BODY // MIB}m" in PAGE.read_text()
