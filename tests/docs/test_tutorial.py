import shlex
import subprocess

from tests.docs.pages import shell_blocks
from tests.docs.tutorial import SIZE, TUTORIAL, play
from tests.support.console import Console
from tests.support.process import Server, environment


async def test_the_keys_do_what_the_tutorial_says(make_world):
    world = make_world("shift")
    async with Console(world, "alp1", SIZE) as console:
        pictures = [picture async for picture in play(console)]
        assert console.has_quit

    assert pictures
    stop, release = await world["alp1"].all_events("member_stopped", "member_released")
    assert [(event.member, event.approved_by) for event in (stop, release)] == [("JUNST", "alp2")] * 2


def test_the_shell_commands_run(checkout):
    demo, serve, session = shell_blocks(TUTORIAL)
    assert demo == "scripts/demo\n", "only the README's way to start the demo is tested"
    program, verb, *options = shlex.split(serve)
    assert (program, verb) == (".venv/bin/riskdesk", "serve")

    with Server(*options) as server:
        done = subprocess.run(
            ["bash", "-ec", session.replace("http://127.0.0.1:8000", server.url)],
            input="demo\n",
            cwd=checkout,
            env=environment(),
            capture_output=True,
            text=True,
            check=False,
        )

    assert done.returncode == 0, done.stderr
    assert "Nova Trading" in done.stdout
    assert "JUNST is halted" in done.stdout
