import pytest

from tests.support.arp import breached, statuses


async def limits(world):
    found = await world["ops1"].arp_limits()
    return [(one.maintainer, one.member, one.risk_type, one.level, one.amount, one.delay_ms) for one in found]


async def test_an_empty_pane_says_how_to_fill_it(console, snapshot_screen):
    await console.press("2")
    assert "Press n" in console.text
    await snapshot_screen(console, "arp/limits-empty")


async def test_a_new_limit(world, console, snapshot_screen):
    await console.type("2nnov\ncc\n2\n2.5m\n750\n")
    await snapshot_screen(console, "arp/new-limit")
    await console.press("enter")
    assert await limits(world) == [("ALPFR", "NOVLO", "CASH", 2, 2_500_000, 750)]
    assert "CASH L2" in console.text


@pytest.mark.parametrize(
    ("user", "keys", "maintainer"), [("nov1", "", "NOVLO"), ("ops1", "\n", "ALPFR"), ("ops1", "t\n", "NOVLO")]
)
async def test_the_maintainer_follows_from_who_asks(world, open_console, user, keys, maintainer):
    console = await open_console(world, user)
    await console.type(f"2nNOVLO\n{keys}\n\n1m\n\n")
    assert await limits(world) == [(maintainer, "NOVLO", "TMR", 1, 1_000_000, 0)]


async def test_a_new_limit_never_replaces_one(troubled, open_console):
    console, before = await open_console(troubled), await limits(troubled)
    await console.type("2n\n\n\n99m\n\n")
    assert "That limit exists, at 40,000,000 EUR" in console.text
    assert await limits(troubled) == before


async def test_raising_a_limit_and_releasing_its_breach(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.press("2")
    await snapshot_screen(console, "arp/limits")
    await console.type("e60m")
    await snapshot_screen(console, "arp/edit-limit")
    await console.type("\ny")
    assert await statuses(troubled) == {"NOVLO": "HALT"}
    await console.type("rLimit raised")
    await snapshot_screen(console, "arp/release-limit")
    await console.type("\ny")
    assert (await statuses(troubled), await breached(troubled)) == ({}, [])


async def test_a_limit_that_breaches_at_once_is_warned_of_even_when_typed_ahead(troubled, open_console):
    console = await open_console(troubled)
    await console.type("je5m\n\n\n\n\ny")
    assert "at once" in console.text
    assert (await troubled["alp1"].member("ORBAM")).delay_ms == 0
    await console.press("y")
    assert (await troubled["alp1"].member("ORBAM")).delay_ms == 500


@pytest.mark.parametrize(
    ("keys", "message"),
    [("1234\n", "Amount: it must be a positive multiple of 1,000"), ("20m\n100\n\n", "250")],
)
async def test_a_bad_value_names_its_rule_and_is_kept(troubled, open_console, keys, message):
    console, before = await open_console(troubled), await limits(troubled)
    await console.type("je" + keys)
    assert message in console.text
    assert console.dialog.form["amount"].text == keys.split()[0]
    assert await limits(troubled) == before


async def test_deleting_a_limit_but_not_a_breached_one(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    await console.type("2dy")
    assert "✗" in console.text
    await console.press("escape", "G", "d")
    await snapshot_screen(console, "arp/delete-limit")
    await console.press("y")
    assert [limit[1] for limit in await limits(troubled)] == ["NOVLO", "NOVLO"]
