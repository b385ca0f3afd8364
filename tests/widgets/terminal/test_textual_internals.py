import ast
import inspect
import re

import pytest
from textual.app import App
from textual.drivers.headless_driver import HeadlessDriver
from textual.screen import Screen

from tests.support.process import ROOT
from widgets.terminal import textual_internals

INTERNALS = ROOT / "widgets/terminal/textual_internals.py"


def private_names(path, of_self=True):
    """The private attributes that a file uses, and the private methods that it defines."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Attribute) and (of_self or ast.unparse(node.value) != "self"):
            names.add(node.attr)
        elif isinstance(node, ast.ClassDef) and of_self:
            names |= {getattr(member, "name", "") for member in node.body}
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


@pytest.fixture
async def textual_members():
    app = App()
    return {*dir(app), *dir(Screen()), *dir(HeadlessDriver(app))}


@pytest.mark.parametrize("name", sorted(private_names(INTERNALS)))
def test_textual_still_has_the_private_member(name, textual_members):
    assert name in textual_members


@pytest.mark.parametrize("name", ["_display", "_handle_exception"])
def test_an_overridden_private_method_still_takes_the_same_arguments(name):
    ours, theirs = (inspect.signature(getattr(one, name)) for one in (textual_internals.InternalsApp, App))
    assert list(ours.parameters) == list(theirs.parameters)


def test_no_other_module_uses_private_parts_of_textual(textual_members):
    found = {}
    for path in {
        path for top in ("cli", "console", "themes", "widgets") for path in (ROOT / top).rglob("*.py")
    }:
        source = path.read_text("utf-8")
        used = private_names(path, of_self="from textual" in source) & textual_members
        used |= set(re.findall(r"\btextual[\w.]*(?:\.| import )_\w+", source))
        if used and path != INTERNALS:
            found[str(path.relative_to(ROOT))] = used
    assert found == {}
