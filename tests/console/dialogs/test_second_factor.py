import pytest
import segno

from tests.support.accounts import CHOSEN, EVERYTHING, code_at, enrol, user_view
from tests.support.arp import statuses
from widgets.qr_code import qr_code

KEY = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"


@pytest.fixture(autouse=True)
def predictable_key(monkeypatch):
    monkeypatch.setattr("pyotp.random_base32", lambda: KEY)


def test_the_qr_code_draws_every_module_in_its_place():
    lines = [line.text for line in qr_code(KEY)]
    dark = [[char not in light for char in line[2:-2]] for line in lines for light in ("█▀", "█▄")]
    assert dark[2:-3] == [list(map(bool, row)) for row in segno.make_qr(KEY, error="L").matrix]


async def test_an_app_is_enrolled_from_a_qr_code(world, console, snapshot_screen):
    await console.type(":enrol\ndemo\n")
    await snapshot_screen(console, "admin/enrol")
    await console.resize(70, 20)
    assert ("needs a larger terminal" in console.text, "GEZD GNBV" in console.text) == (True, True)

    await console.type("000000\n")
    assert "The code is wrong" in console.text
    await console.type(f"{code_at(world, KEY)}\n")
    assert (console.dialog, (await user_view(world, "alp1")).has_second_factor) == (None, True)


async def test_the_login_asks_for_the_code_and_a_new_password_needs_no_other(world, open_console):
    app = await enrol(world, "alp2")
    console = await open_console(world, None)
    await console.type("alp2\ndemo\n")
    assert "Give the code" in console.text
    await console.type(f"{app()}\n")
    await console.type(f":password\ndemo\n{CHOSEN}\n{CHOSEN}\n")
    assert (console.dialog, console.shell.state.me.user) == (None, "alp2")


async def test_a_first_login_leads_through_the_password_and_a_required_enrolment(world, open_console):
    await world["alp1"].do("require_second_factor")
    first = (await world["alp1"].do("set_user", user="alp3", roles=EVERYTHING)).secrets["alp3"]
    console = await open_console(world, None)
    await console.type(f"alp3\n{first}\n")
    await console.type(f"{first}\n{CHOSEN}\n{CHOSEN}\n")
    assert "Your organisation requires a second factor" in console.text
    await console.type(f"{CHOSEN}\n")
    await console.type(f"{code_at(world, KEY)}\n")
    assert (console.dialog, "NOVLO" in console.text) == (None, True)


async def test_a_second_user_is_asked_for_a_code_and_keeps_the_typed_password(
    world, console, snapshot_screen
):
    app = await enrol(world, "alp2")
    await console.confirm(":stop NOVLO\nTest\nalp2\ndemo\n")
    await snapshot_screen(console, "admin/second-users-code", sizes=[(80, 24)])
    assert await statuses(world) == {}

    await console.confirm(f"{app()}\n")
    assert await statuses(world) == {"NOVLO": "HALT"}


async def test_an_administrator_requires_it_and_resets_it_with_a_colleague(world, open_console):
    await enrol(world, "alp1")
    console = await open_console(world, "ops1")
    await console.type("8Fy\n")
    assert (await user_view(world, "alp2")).second_factor_required
    assert "enrolled" in console.text

    await console.type("f")
    await console.confirm("\n\n")
    await world["ops2"].approve((await world["ops2"].requests())[0].id)
    await console.settle()
    assert "required, and not enrolled yet" in console.text
