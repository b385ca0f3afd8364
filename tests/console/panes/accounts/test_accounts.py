from pathlib import Path

import pytest

from formats.parties import read_parties
from tests.support.accounts import new_colleague

EXAMPLES = Path(__file__).parents[4] / "examples" / "admin"


@pytest.fixture(autouse=True)
def predictable_secrets(monkeypatch):
    monkeypatch.setattr("backend.core.tokens.token_hex", lambda size: "5d41c0de")
    monkeypatch.setattr(
        "backend.features.accounts.passwords.one_time_password", lambda: "k3m9p-2xq7w-h4n8r-5tz6b"
    )


async def user(world, id):
    return next(each for each in await world["ops1"].users() if each.id == id)


async def test_a_user_is_added_and_its_password_is_shown_once(world, console, snapshot_screen):
    await console.type("8")
    await snapshot_screen(console, "admin/users")
    await console.type("nalp3\tTrainee\t")
    await console.press("left")
    await snapshot_screen(console, "admin/new-user")
    await console.press("enter", "enter")
    await snapshot_screen(console, "admin/one-time-password")

    assert (await user(world, "alp3")).roles == ["risk_limit_manager"]
    assert (await world.anonymous().login("alp3", "k3m9p-2xq7w-h4n8r-5tz6b")).must_change_password


async def test_levels_keep_within_the_maximum_and_a_user_can_be_disabled(world, console, snapshot_screen):
    await console.type("8jl3")
    assert "above the organisation's maximum of 2" in console.text
    await console.type("1")
    await snapshot_screen(console, "admin/levels")
    await console.press(*["enter"] * 7)
    assert (await user(world, "alp2")).levels["stop_release"] == 1

    await console.type("e\t\t\tn")
    await snapshot_screen(console, "admin/edit-user")
    await console.press("enter")
    changed = await user(world, "alp2")
    assert (changed.enabled, len(changed.roles), changed.levels["stop_release"]) == (False, 2, 1)


async def test_passwords_are_reset_and_tokens_issued_and_revoked(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("8jp")
    await snapshot_screen(console, "admin/reset-password")
    await console.type("\ny")
    await console.press("escape")
    assert (await user(world, "alp2")).must_change_password

    await console.type("/user:feed\np")
    await snapshot_screen(console, "admin/issue-token")
    await console.press("enter")
    assert "rdk_" in console.text
    await console.press("escape", "x")
    await snapshot_screen(console, "admin/revoke-tokens")
    await console.type("\ny")
    assert (await user(world, "feed")).tokens == []


async def test_the_house_admits_moves_and_caps_a_member(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("8\tnnewco\tNew Company\tber")
    await console.press("down")
    await snapshot_screen(console, "admin/admit")
    await console.press("enter")
    await snapshot_screen(console, "admin/members")
    await console.type("mCHF")
    await snapshot_screen(console, "admin/change-currency")
    await console.press("escape")
    await console.type("/newco\nmALPFR")
    await snapshot_screen(console, "admin/change-clearer")
    await console.type("\nyeNewer Company")
    await snapshot_screen(console, "admin/rename")
    await console.press("enter")
    member = await world["alp1"].member("NEWCO")
    assert member.name == "Newer Company"

    await console.type("\t/alpfr\n")
    await snapshot_screen(console, "admin/maxima")
    await console.type("e1")
    await snapshot_screen(console, "admin/edit-maximum")
    await console.press("enter")
    assert (await user(world, "alp1")).levels["stop_release"] == 1


async def test_users_are_imported_and_their_export_reads_back(world, open_console, snapshot_screen, tmp_path):
    console = await open_console(world, "ops1")
    await console.type(f"8i{EXAMPLES / 'logins.csv'}\n")
    await snapshot_screen(console, "admin/import")
    await console.press("enter", "escape")
    assert (await user(world, "alp3")).levels["limits"] == 1

    await console.type(f"E{tmp_path / 'users.xlsx'}\n")
    assert (await world["ops1"].submit(read_parties(logins=tmp_path / "users.xlsx"))).events == []


async def test_a_user_who_administers_nothing_gets_no_list_of_users(world, open_console):
    console = await open_console(world, "alpview")
    await console.type("8")
    assert ("Nova Trading" in console.text, "alp2" in console.text) == (True, False)


async def test_a_new_user_is_confirmed_by_an_administrator_who_did_not_see_its_password(world, console):
    await new_colleague(world, "alp3", "alp2")
    await console.type("8jj")
    assert "unconfirmed" in console.text
    assert "Cannot pair with alp2" in console.text

    await console.confirm("V")

    assert (await user(world, "alp3")).password_seen_by == []
    assert "unconfirmed" not in console.text
