from pathlib import Path

import pytest

from api_client.pretrade import PretradeApi
from backend.demo.runaway import culprit
from tests.support.orders import (
    add,
    limits,
    positions,
    post,
    reasons,
    set_book,
    set_interval,
    set_price,
    working,
)
from tests.support.world import SEED

EXAMPLE = Path(__file__).parents[4] / "examples" / "pretrade" / "limits.csv"


@pytest.fixture
async def trading(world):
    """FESX is blocked by its book, FDAX by its pace, and OESX is open."""
    await set_book(world, volume=1_000, delta_long=900)
    await set_interval(world, product="FDAX", account="P", max_transactions=1)
    await set_book(world, "nov1", product="OESX", account="M", subgroup="TRD", volume=4_000, vega_long=1_500)
    await set_interval(world, max_lots=5_000, violation_threshold=3)
    quote = {"product": "OESX", "account": "M1", "put_call": "put", "kind": "quote", "trader": "TRD003"}
    future = {"product": "FDAX", "account": "P1", "trader": "TRD002", "side": "sell"}
    await post(world, add(850, "0000A1"), add(100, "0000A2"), add(400, "0000A3", **quote))
    await post(
        world, add(5, "0000A4", **future), add(5, "0000A5", **future), add(1, "0000A6", product="FXXX")
    )
    return world


async def test_an_empty_pane_says_how_to_fill_it(console):
    await console.press("6")
    assert "Press n" in console.text


async def test_a_maximum_of_0_never_looks_like_an_open_limit(world, console):
    await set_book(world, product="FDAX", volume=100)
    await set_book(world, volume=100, delta_short=0)
    await post(world, add(50), add(60, product="FDAX"))
    await console.press("6")
    assert "allows 0   delta short" in next(line for line in console.text.splitlines() if "NOVLO" in line)


async def test_the_tables(trading, open_console, snapshot_screen):
    console = await open_console(trading)
    await console.press("6")
    assert "220 lots of delta long filled" in console.text
    for name in ("limits", "traders", "orders", "refusals"):
        await snapshot_screen(console, f"pretrade/{name}")
        for column in console.view.table.columns:
            if column.sortable:
                await console.type(f":sort {column.id}\n")
                assert (console.view.failure, console.view.table.query.sort) == ("", column.id)
        await console.press("tab")


async def test_sorting_and_going_to_a_rows_orders(trading, open_console):
    console = await open_console(trading)
    await console.type("6\t:sort lots\n")
    assert [row.lots for row in console.view.table.rows] == [5, 400, 850]
    await console.type("gw")
    assert [row.id for row in console.view.table.rows] == ["0000A4"]


async def test_orders_follow_the_newest_until_a_row_is_picked(trading, open_console):
    console = await open_console(trading)
    await console.type("6\t\t")
    for keys, id, under_cursor in (("", "X1", "X1"), ("k", "X2", "X1"), ("g", "X3", "X3")):
        await console.type(keys)
        await post(trading, add(id=id, account="P1"))
        await console.settle()
        assert console.view.row.id == under_cursor


async def test_a_tiny_terminal_still_shows_how_many_orders_a_stop_deletes(trading, open_console):
    console = await open_console(trading, size=(40, 10))
    await console.type(":stop NOVLO\n")
    assert "3 open orders" in console.text


async def test_new_limits_of_a_clearer_and_of_a_member(world, open_console, snapshot_screen):
    console = await open_console(world)
    await console.type("6nnov\noesx\nm\n\n4k\n\n\n1,500\n")
    await snapshot_screen(console, "pretrade/new-limit")
    await console.press("enter")
    console = await open_console(world, "nov1")
    await console.type("6n\n\ntrd002\nfdax\n\ni\n5\n\n250\n\n")
    assert [(*each.scope, each.values) for each in await limits(world)] == [
        ("NOVLO", "FDAX", "A", "", "TRD002", {"seconds": 5, "violation_threshold": 3, "max_lots": 250}),
        ("NOVLO", "OESX", "M", "", "", {"volume": 4_000, "vega_long": 1_500}),
    ]
    await console.type("/oesx\ne")
    assert "ALPFR has set this limit" in console.text


async def test_lifting_both_kinds_of_block_and_deleting_a_limit(trading, open_console, snapshot_screen):
    console = await open_console(trading)
    await console.type("6r\n1,215")
    await snapshot_screen(console, "pretrade/edit-limit")
    await console.type("\n\n\n\n")
    await console.type("/fdax\nr")
    await snapshot_screen(console, "pretrade/unblock")
    await console.press("y")
    assert await reasons(trading, add(), add(product="FDAX", account="P1")) == [None, None]
    await console.press("d")
    await snapshot_screen(console, "pretrade/delete-limit")
    await console.press("y")
    assert await limits(trading, text="FDAX") == []


async def test_would_this_order_pass(trading, open_console, snapshot_screen):
    console = await open_console(trading)
    await console.type("6/oesx\nt\nTRD001\n\n1,200")
    await snapshot_screen(console, "pretrade/dry-run")
    assert "vega long 1,600 above 1,500" in console.text
    await console.type("\ns")
    assert "WOULD PASS" in console.text
    assert len(await working(trading)) == 3


async def test_import_names_bad_rows_and_an_export_imports_unchanged(
    world, console, snapshot_screen, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    bad = tmp_path / "bad.csv"
    bad.write_text("member,product,account,volume\nNOVLO,FESX,A,5\nNOVLO,FXXX,A,5\n")
    await console.type("6i")
    await snapshot_screen(console, "pretrade/import-file")
    await console.type(f"{bad}\n")
    assert "row 3" in console.dialog.problem
    await console.press("escape")
    await console.type(f"i{EXAMPLE}\n")
    assert "6 new, 0 changed" in console.text
    await snapshot_screen(console, "pretrade/import")
    await console.press("y")
    assert len(await limits(world)) == 5
    await console.type(f"E{tmp_path / 'out.xlsx'}\n")
    await console.type(f"i{tmp_path / 'out.xlsx'}\n")
    assert "Nothing to import" in console.text


async def test_a_member_stops_and_releases_its_own_trader(trading, open_console, snapshot_screen):
    console = await open_console(trading, "nov1")
    await console.confirm("6\txRunaway\n")
    assert await reasons(trading, add()) == ["trader_stopped"]
    await console.type("rFixed\n")
    await snapshot_screen(console, "pretrade/release-trader")
    await console.press("y")
    assert await reasons(trading, add()) == [None]


async def test_the_house_resets_a_market_and_deactivates_a_contract(trading, open_console, snapshot_screen):
    console = await open_console(trading, "ops1")
    await console.press("6", "shift+tab")
    await console.type("Moesx\nFailover")
    await snapshot_screen(console, "pretrade/reset-market")
    await console.confirm("\n")
    assert "0000A3" not in await working(trading)
    await console.type("nfdax\n202703\n0")
    await snapshot_screen(console, "pretrade/deactivate")
    await console.confirm("\n")
    await console.press("r")
    await snapshot_screen(console, "pretrade/reactivate")
    await console.press("y")
    await snapshot_screen(console, "pretrade/contracts")
    assert str((await PretradeApi(trading["nov1"]).deactivated_contracts())[0].trades_from) == "2026-12-22"


async def test_the_drill_is_played_from_the_keyboard(make_world, open_console, snapshot_screen):
    world = make_world("runaway")
    await world.run_market(14)
    console = await open_console(world)
    await console.type("6\t")
    assert (console.view.row.member, console.view.row.trader) == culprit(SEED)
    await console.type("xRunaway algorithm\n")
    await snapshot_screen(console, "pretrade/stop-trader")
    await console.confirm("alp2\ndemo\n")
    await world.run_market(1)
    await console.settle()
    assert "DRILL stopped in 9 s" in console.text
    await console.type("1:events\n")
    assert "Drill over" in console.text


async def test_a_stop_dialog_counts_the_orders_that_arrive_while_it_is_open(trading, open_console):
    console = await open_console(trading)
    await console.type(":stop NOVLO\n")
    assert "3 open orders and quotes will be deleted" in console.text
    await post(trading, add(account="P1"))
    await console.settle()
    assert "4 open orders and quotes will be deleted" in console.text


async def test_a_fat_finger_is_explained_tested_and_overridden(world, open_console, snapshot_screen):
    console = await open_console(world)
    await set_price(world, "5201.5")
    await console.type("6nnov\nfesx\n")
    await console.press("left", "enter")
    await console.type("o\n2.5\n25m\n4k\n")
    await snapshot_screen(console, "pretrade/new-order-limit")
    await console.press("enter")
    (limit,) = await limits(world, order_limits=True)
    assert (limit.account, limit.values) == (
        "",
        {"collar_percent": "2.5", "max_value": "25000000", "max_long": 4_000},
    )
    await snapshot_screen(console, "pretrade/order-limit")
    world.clock.advance(seconds=2)
    fat_finger = add(20, "0000B1", price=52_015)
    await post(world, fat_finger)
    await console.type("\t\t\t")
    await snapshot_screen(console, "pretrade/collar")
    await console.press("t")
    assert "WOULD BE REFUSED" in console.text
    await console.press("escape")
    await console.type("p\n\nConfirmed")
    await snapshot_screen(console, "pretrade/override")
    await console.confirm("\nalp2\ndemo\n")
    assert await reasons(world, fat_finger) == [None]


async def test_positions_are_imported_and_shown_with_a_stop(world, open_console, snapshot_screen, tmp_path):
    await set_price(world, 21_400, product="FDAX")
    world.clock.advance(seconds=75)
    await set_price(world, "5201.5")
    console = await open_console(world)
    await console.type(f"6\t\t\t\ti{EXAMPLE.with_name('positions.csv')}\ny")
    assert len(await positions(world)) == 3
    await snapshot_screen(console, "pretrade/positions")
    await console.type(f"E{tmp_path / 'out.csv'}\ni{tmp_path / 'out.csv'}\n")
    assert "Nothing to import" in console.text
    await console.press("tab")
    await snapshot_screen(console, "pretrade/prices")
    await console.type(":stop NOVLO\n")
    assert "Keeps FESX A1 long 1,200, FDAX P1 short 85" in console.text
