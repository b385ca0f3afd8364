import subprocess
import sys

from console.shell.keymap import ACTIONS
from console.shell.panes import load_actions
from tests.support.process import ROOT

IMPORT_BACKWARDS = """
from console.shell.keymap import ACTIONS
from console.shell.panes import action_modules

for name in reversed(list(action_modules())):
    __import__(name)
print(*(action.name for action in ACTIONS))
"""


def test_the_order_of_actions_does_not_depend_on_the_order_of_imports():
    load_actions()
    backwards = subprocess.check_output([sys.executable, "-c", IMPORT_BACKWARDS], cwd=ROOT, text=True)
    assert backwards.split() == [one.name for one in ACTIONS if one.handler.__module__.startswith("console.")]
