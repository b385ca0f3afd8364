from contextlib import closing

from backend.core.audit import verify
from backend.db.backup import back_up, restore
from tests.support.arp import set_limit
from tests.support.reports import stop
from tests.support.world import World


async def test_old_data_says_so_and_nothing_is_lost_or_doubled(troubled, open_console, line, snapshot_screen):
    console = await open_console(troubled, transport=line)
    line.down, console.uptime = True, 75
    await set_limit(troubled, risk_type="CASH")
    await console.settle()
    assert "DISCONNECTED  data is 1 min old" in console.text
    await snapshot_screen(console, "shell/disconnected")
    await console.press("j")
    assert console.view.row.member == "ORBAM"
    line.down = False
    await console.settle()
    assert "DISCONNECTED" not in console.text
    assert list(console.shell.state.recent_events) == await troubled["alp1"].all_events()


async def test_after_a_restore_the_console_says_so_and_shows_the_restored_state(
    world, open_console, line, sqlite, tmp_path
):
    console = await open_console(world, transport=line)
    back_up(world.backend.database, tmp_path / "backup.db", verify)
    await stop(world)
    await console.settle()
    with closing(World(sqlite.empty())) as restored:
        restore(tmp_path / "backup.db", restored.backend.database)
        # So that the new log is longer than the one that the console knows.
        await stop(restored, member="ORBAM")
        await set_limit(restored)
        line._transport = restored.transport
        await console.settle()

        state = console.shell.state
        assert "restored from a backup" in console.text
        assert [member.id for member in state.members.values() if member.status == "HALT"] == ["ORBAM"]
        assert list(state.recent_events) == await restored["alp1"].all_events()


async def test_three_silent_seconds_are_a_disconnection(console):
    console.uptime = 2.9
    await console.press("j")
    assert "● live" in console.text
    console.uptime = 3
    await console.press("j")
    assert "DISCONNECTED  data is 3 s old" in console.text


async def test_failed_is_not_empty(world, open_console, line):
    console = await open_console(world, transport=line)
    line.down = True
    await console.press("4")
    assert "Could not load this" in console.text
    line.down = False
    await console.settle()
    assert "Nothing waits" in console.text


async def test_a_silent_feed(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    troubled.clock.advance(minutes=20)
    await console.settle()
    assert "FEED SILENT  figures are 20 min old" in console.text
    assert ("● live" in console.text, "~2 min" in console.text) == (False, False)
    await snapshot_screen(console, "shell/feed-silent")


async def test_an_expired_login_takes_no_keys_and_is_renewed(world, console, snapshot_screen):
    await world["alp1"].logout()
    await console.settle()
    assert ("LOGGED OUT" in console.text, console.dialog) == (True, None)
    await snapshot_screen(console, "shell/logged-out")
    await console.type("Ldemo\n")
    assert "● live" in console.text


async def test_a_new_alert_rings_once(world, console, monkeypatch):
    rings = []
    monkeypatch.setattr(console.app, "bell", lambda: rings.append(1))
    await set_limit(world)
    await console.settle()
    assert rings == []
    await world.post_figures("NOVLO", total_margin=2_000_000)
    await console.settle()
    await console.settle()
    assert rings == [1]


async def test_without_a_token_it_asks_for_a_login(world, open_console):
    console = await open_console(world, None)
    await console.type("ALP2\nwrong\n")
    assert "password is wrong" in console.text
    await console.type("demo\n")
    assert "alp2 · ALPFR" in console.text


async def test_a_reset_password_must_be_changed_first(world, open_console, snapshot_screen):
    (secret,) = (await world["alp1"].do("reset_password", user="alp2")).secrets.values()
    console = await open_console(world, None)
    await console.type(f"alp2\n{secret}\n")
    await snapshot_screen(console, "shell/forced-password")
    await console.type(f"{secret}\na much better one\na much better typo\n")
    assert "differ" in console.text
    await console.type("a much better one\n")
    assert "NOVLO" in console.text
    assert (await world.anonymous().login("alp2", "a much better one")).token
