from random import Random

import pytest

from console.shell.keymap import ACTIONS, Keymap
from console.shell.panes import load_actions
from tests.support import key_table
from widgets.terminal.keyboard import NOT_ESCAPE


def test_no_two_actions_clash_and_each_has_a_plain_route():
    load_actions()
    assert Keymap({}).problems() == []
    assert [
        action.name for action in ACTIONS if not action.name.replace("-", "").isalnum() or "y" in action.keys
    ] == []


async def test_keys_typed_ahead_of_a_dialog_land_in_it(troubled, open_console):
    await troubled["alp1"].do("stop_member", member="ORBAM", reason="Margin call")
    console = await open_console(troubled, "alp2")
    await console.type("4x1 Stop? No: quit")
    assert console.dialog.form["reason"].text == "1 Stop? No: quit"
    assert console.shell.pane.title == "Approvals"


@pytest.mark.parametrize("keys", [":stop NOBODY\n", ":nonsense\n", ":edit-worst NOVLO\n", "A", "2e"])
async def test_keys_meant_for_a_dialog_that_did_not_open_go_nowhere(console, keys):
    await console.type(keys + "Stop 3 quickly\n")
    assert console.dialog is None
    assert console.shell.pane.number != 3
    assert "✗" in console.text


async def test_pasted_text_is_never_commands(console):
    await console.paste("jSreason\n\n\ny")
    assert console.dialog is None
    await console.type(":stop NOVLO\n")
    await console.paste("reason\n\n\ny")
    assert console.dialog.form["reason"].text == "reason   y"


async def test_an_escape_that_was_half_an_arrow_key_is_taken_back(console):
    await console.type(":stop NOVLO\nHalf typed")
    await console.press("escape", NOT_ESCAPE, "left", "x")
    assert console.dialog.form["reason"].text == "Half typexd"
    await console.press("escape", "/", "n", "enter", "escape", NOT_ESCAPE)
    assert console.view.table.query.filter == "n"


async def test_the_command_line_completes_commands_and_members(console, snapshot_screen):
    await console.type(":sto\tn")
    await snapshot_screen(console, "shell/command-line")
    await console.type("\t\n")
    assert console.dialog.title == "Stop NOVLO · Nova Trading"


async def test_half_a_member_is_not_guessed(console):
    await console.type(":stop NOV\n")
    assert "There is no member NOV." in console.text


async def test_help_lists_what_works_here(console, snapshot_screen):
    await console.press("f1")
    assert "Change the member's worst limit" in console.text
    assert "Reject" not in console.text
    await snapshot_screen(console, "shell/help")


async def test_the_plain_key_asks_before_leaving(console, snapshot_screen):
    await console.press("q")
    await snapshot_screen(console, "shell/leave")
    assert not console.app._exit


@pytest.mark.parametrize(("keys", "quits"), [(":q\n", True), ("q\n", True), (":\n", False)])
async def test_leaving(console, keys, quits):
    await console.type(keys)
    assert console.app._exit == quits


@pytest.mark.parametrize(("user", "seed"), [("alp1", 1), ("ops1", 2), ("nov1", 3), ("alpview", 4)])
async def test_random_keys_and_sizes_break_nothing(troubled, open_console, tmp_path, monkeypatch, user, seed):
    monkeypatch.chdir(tmp_path)
    console, random = await open_console(troubled, user), Random(seed)
    monkeypatch.setattr(console.app, "exit", lambda: None)
    keys = (
        [key for action in ACTIONS for key in action.keys]
        + ["escape"] * 25
        + [*"y 0.漢", "left", "backspace"]
    )
    for _ in range(12):
        await console.resize(random.choice([1, 20, 40, 80, 200]), random.choice([1, 4, 10, 24, 50]))
        await console.press(*random.choices(keys, k=12))
    monkeypatch.undo()
    await console.resize(80, 24)
    assert user in console.text.splitlines()[0]


def test_the_manual_lists_the_keys_of_the_registry():
    assert key_table.PAGE.read_text("utf-8") == key_table.page_of_keys(), "run scripts/pictures"
