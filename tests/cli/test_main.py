import subprocess
import sys

from cli.shared.audience import Audience
from tests.support.cli import riskdesk
from tests.support.process import ROOT

RUN_MEMBERS = """
import sys
from cli.main import app

app(["members", "--help"], standalone_mode=False)
print(*(name for name in sys.modules if name.startswith("cli.features.") and name.count(".") > 2))
"""


def test_the_help_groups_verbs_by_who_uses_them():
    text = riskdesk("--help").stdout
    places = [text.index(audience) for audience in Audience]
    assert places == sorted(places)
    assert places[0] < text.index("│ demo ") < places[1] < text.index("│ stop ") < places[2]


def test_only_the_verb_that_runs_is_imported():
    printed = subprocess.check_output([sys.executable, "-c", RUN_MEMBERS], cwd=ROOT, text=True)
    assert printed.splitlines()[-1] == "cli.features.arp.members"
