from itertools import count, takewhile

import pytest

from api_client import ReadOnly
from console.dialogs.command import CommandDialog
from console.dialogs.submission import Submission
from console.shell.keymap import ACTIONS
from domain.arp.commands import StopMember
from tests.support.world import START


def every_view(shell):
    return [(pane, view) for pane in shell.panes for view in shell.views_of(pane)]


@pytest.mark.parametrize("mode", ["profile", "past"])
async def test_no_action_writes_or_opens_a_command(troubled, open_console, line, mode, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    await troubled["ops2"].do("stop_member", member="ORBAM", reason="Margin call")
    console = await open_console(troubled, "ops1", transport=line, read_only=mode == "profile")
    shell, tried = console.shell, set()
    members = list(shell.state.members.values())
    # An action may add a tab.
    for index in takewhile(lambda index: index < len(every_view(shell)), count()):
        shell.show_view(*every_view(shell)[index])
        for action in shell.keys.all_actions():
            if (action.is_basic and not action.writes) or (action in tried and not action.on):
                continue
            tried.add(action)
            if mode == "past" and not shell.state.as_of:
                shell.show_past(START, members)
            shell.show_view(*every_view(shell)[index])
            await shell.tasks.wait()
            shell.keys.run(action)
            await shell.tasks.wait()
            if action.writes:
                assert (console.dialog, "read-only" in shell.message.text) == (None, True), action.name
            assert not isinstance(console.dialog, CommandDialog), f"{action.name} lacks `writes`"
            shell.dialogs.clear()
    assert line.writes == []
    hidden = [view for _, view in every_view(shell) if mode == "past" and not view.knows_past]
    untried = [
        one
        for one in ACTIONS
        if one.writes and one not in tried and not any(isinstance(view, one.on) for view in hidden)
    ]
    assert [one.name for one in untried] == []


async def test_what_an_action_sends_is_checked_too(world, open_console):
    console = await open_console(world, read_only=True)
    with pytest.raises(ReadOnly):
        await Submission(console.shell, StopMember(member="NOVLO", reason="Sneaked in")).send()


async def test_production_and_read_only_are_named_at_any_size(troubled, open_console, snapshot_screen):
    console = await open_console(troubled, name="Frankfurt", production=True, read_only=True, demo=False)
    assert "S stop" not in console.text
    await snapshot_screen(console, "shell/production")
    await console.resize(40, 10)
    assert "PRODUCTION" in console.text


async def test_the_past_is_marked_and_escape_returns(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    console.shell.show_past(START, await troubled["alp1"].members(as_of=START))
    await console.settle()
    assert "AS OF Mon 21 Dec 14:00:00" in console.text
    header, _, body = console.text.partition("\n")
    assert "1 HALT, new: NOVLO" in header
    assert "HALT" not in body
    await snapshot_screen(console, "shell/past")
    await console.press("4")
    assert "no view of the past" in console.text
    await console.press("escape")
    assert "1 HALT" in console.text
