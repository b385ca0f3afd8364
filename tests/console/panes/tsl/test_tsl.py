from pathlib import Path

import pytest

from api_client.tsl import TslApi
from console.panes.tsl import pane_on_files
from console.panes.tsl.filters import filter_words, parse_filter
from domain.tsl.lookup import Lookup
from domain.tsl.queries import LimitQuery, ListQuery
from formats.tsl.files import read_book

EXAMPLES = Path(__file__).parents[4] / "examples" / "tsl"
HEADER = "set_by,participant,product_group,user_group,user,product,tsl_type,limit\n"


@pytest.fixture
def world(make_world, monkeypatch, tmp_path):
    """Draft IDs and file names show on the screen, so they are fixed."""
    numbers = iter(range(1, 1_000))
    monkeypatch.setattr("backend.features.tsl.drafts.token_hex", lambda _: f"d{next(numbers):09}")
    monkeypatch.chdir(tmp_path)
    return make_world("shift")


async def on_book(world, user, product, participant="NOVLO"):
    query = LimitQuery(participant=participant, user=user, product=product, tsl_type="on_book")
    return (await TslApi(world["ops1"]).effective(query)).items[0].limit


async def test_why_a_limit_is_what_it_is(world, open_console, snapshot_screen):
    console = await open_console(world, "nov1")
    await console.type("5")
    await snapshot_screen(console, "tsl/by-trader")
    await console.type(":tsl trd002 fesx\n")
    assert console.view.table.total == 1
    assert "▶ 8,000" in console.text
    assert "4 of 450" in console.text
    await console.press("enter")
    assert "the clearer's limit cuts the exception of 8,500" in console.text
    await snapshot_screen(console, "tsl/why")


async def test_a_cm_finds_the_cap_by_a_clients_trader_and_changes_it(world, open_console, snapshot_screen):
    console = await open_console(world, "alp1")
    await console.type(":tsl NOVLO TRD001 FESX\n")
    assert "DESK1" not in console.text
    assert "7,500" not in console.text
    await snapshot_screen(console, "tsl/cap")
    await console.type("e\n\n6k")
    assert "3 fall" in console.text
    await console.type("\n\n")
    assert (console.dialog, await on_book(world, "TRD001", "FESX")) == (None, 6_000)
    await console.type("C")
    await snapshot_screen(console, "tsl/de-assign")
    await console.type("\ny")
    assert await on_book(world, "TRD001", "FESX") == 0


async def test_filtering_and_sorting_keep_the_cursor_on_its_line(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("5\tG")
    last = console.view.row
    assert (last.product, console.view.table.total > 1_000) == ("OGBL", True)
    await console.type("oO")
    assert console.view.row == last
    await console.type("g")
    assert console.view.row.limits["on_book"].limit == 9_999
    await console.type("fNOV\t\t\t\t\t\t\tb")
    await snapshot_screen(console, "tsl/filter")
    await console.type("\n\n\n")
    assert (console.view.table.query.filter, console.view.table.total) == ("participant:NOVLO blocked", 4)
    await snapshot_screen(console, "tsl/by-product")
    await console.type(":filter by:nonsense\n")
    assert "After by: comes one of" in console.text


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("NOVLO tes !blocked", {"text": "NOVLO", "tsl_type": "tes", "blocked": False}),
        (">1k <=2,500", {"min_limit": 1_001, "max_limit": 2_500}),
        (
            "100..500 by:cm by:exce",
            {"min_limit": 100, "max_limit": 500, "decided_by": ["clearer", "exception"]},
        ),
        ('product-group:"Equity Options" 1COV', {"product_group": "Equity Options", "text": "1COV"}),
    ],
)
def test_filter_words(text, fields):
    assert parse_filter(text) == {"text": ""} | fields == parse_filter(filter_words(fields))


async def test_an_exception_is_set_changed_and_deleted(world, open_console, snapshot_screen):
    console = await open_console(world, "nov1")
    await console.type(":tsl TRD003 FDAX\ne\n\n9000")
    assert "cut to the clearer's 8,000" in console.text
    await snapshot_screen(console, "tsl/set")
    await console.type("\n\ny")
    await console.type("\t\t")
    await snapshot_screen(console, "tsl/definitions")
    await console.type("/TRD003\ne250")
    await snapshot_screen(console, "tsl/edit")
    await console.type("\n\n")
    assert await on_book(world, "TRD003", "FDAX") == 250
    await console.type("d\n\n\n")
    await snapshot_screen(console, "tsl/delete")
    assert await on_book(world, "TRD003", "FDAX") == 250
    await console.type("y")
    assert await on_book(world, "TRD003", "FDAX") == 8_000


async def test_a_limit_that_changed_under_the_dialog_is_not_overwritten(world, open_console):
    console = await open_console(world, "nov1")
    await console.type(":tsl TRD001 FESX\ne\n\n100")
    exception = {"participant": "NOVLO", "user": "TRD001", "product": "FESX", "tsl_type": "on_book"}
    await world["nov2"].do("set_tsl", set_by="participant", **exception, limit=42)
    await console.type("\n\n")
    assert "7,500 → 42" in console.text
    assert await on_book(world, "TRD001", "FESX") == 42


async def test_traders_and_user_groups(world, open_console, snapshot_screen):
    console = await open_console(world, "nov1")
    await console.type("5\t\t\tn\nTRD004\nDESK1")
    await snapshot_screen(console, "tsl/new-trader")
    await console.type("\n\n\n\n")
    assert await on_book(world, "TRD004", "FDAX") == 7_000
    await console.type("m\nTRD003, TRD004")
    await snapshot_screen(console, "tsl/user-group")
    await console.type("\n")
    assert [await on_book(world, user, "FDAX") for user in ("TRD001", "TRD003")] == [8_000, 7_000]
    await console.type("e\n\nn")
    await snapshot_screen(console, "tsl/edit-trader")
    await console.type("\n\n")
    assert "4 of 450" in console.text
    await snapshot_screen(console, "tsl/traders")


async def test_products_capacity_and_the_review(world, open_console, snapshot_screen):
    console = await open_console(world, "ops1")
    await console.type("5\t\t\t\t/FSMI\neRATE_FUTURES")
    await snapshot_screen(console, "tsl/move-product")
    await console.type("\n\n10\nchf\n\n")
    assert "CHF" in console.text
    assert await on_book(world, "TRD001", "FSMI") == 2_500
    await console.press("escape")
    await snapshot_screen(console, "tsl/products")
    await console.type("nFNEW\nVOLATILITY")
    await snapshot_screen(console, "tsl/new-product")
    await console.press("escape")
    await console.type("\tnORBAM\nFESX\n")
    await snapshot_screen(console, "tsl/new-de-assignment")
    await console.type("\ny")
    assert await on_book(world, "TRD001", "FESX", "ORBAM") == 0
    await snapshot_screen(console, "tsl/capacity")
    await console.type("\t/NOVLO\n")
    await snapshot_screen(console, "tsl/review")
    await console.press("enter")
    assert (console.view.title, console.view.row.user, console.view.table.total) == ("By trader", "TRD002", 1)


async def test_edits_collect_in_a_draft_that_applies_as_one(world, open_console, snapshot_screen):
    console = await open_console(world, "nov1")
    await console.type("5nu\n\nDESK1\nINDEX_FUTURES\n\n3000\nt")
    await snapshot_screen(console, "tsl/new")
    await console.type("\n:tsl TRD003 FDAX\ne\n\n0\n\n")
    await console.type("e\n\n77\n\n:draft\n")
    await console.type("u")
    assert console.view.draft.changes == {"unlimited": 0, "blocked": 1, "rise": 0, "fall": 3}
    assert await on_book(world, "TRD001", "FDAX") == 7_000

    await world["nov2"].do("set_trader", participant="NOVLO", user="TRD009", user_group="DESK1")
    await console.settle()
    assert "OUTDATED" in console.text
    await snapshot_screen(console, "tsl/draft")
    await console.type("e")
    await snapshot_screen(console, "tsl/draft-edits")
    await console.press("escape")
    await console.type("l")
    await snapshot_screen(console, "tsl/open-draft")
    await console.press("right", "enter")
    assert "No draft is open" in console.text
    await console.type("l\n")
    await console.type("d")
    await snapshot_screen(console, "tsl/discard-draft")
    await console.press("escape")
    await console.type("rs")
    await snapshot_screen(console, "tsl/submit")
    await console.type("y")
    assert [await on_book(world, user, "FDAX") for user in ("TRD009", "TRD003")] == [3_000, 0]
    assert "No draft is open" in console.text


async def test_three_bad_rows_are_all_named_and_nothing_is_kept(world, open_console, snapshot_screen):
    rows = ["NOVLO,,,TRD001,FESX,on_book,many", "NOVLO,,,TRD001,FDAX,on_book,1", "NOVLO,,,TRD999,FESX,tes,1"]
    Path("bad.csv").write_text(
        HEADER + "".join(f"participant,{row}\n" for row in rows) + "exchange,,VOLATILITY,,,,tes,1\n"
    )
    console = await open_console(world, "nov1")
    await console.type("5ibad.csv\n\n\n")
    assert [f"row {number}" in console.text for number in range(2, 6)] == [True, False, True, True]
    await snapshot_screen(console, "tsl/import")
    assert await TslApi(world["nov1"]).drafts() == []


@pytest.mark.parametrize(
    ("tabs", "name"), [(2, "out.csv"), (2, "out.xlsx"), (3, "out.csv"), (4, "out.xlsx"), (5, "out.csv")]
)
async def test_an_export_imports_again_with_no_difference(world, open_console, tabs, name):
    console = await open_console(world, "nov1")
    await console.type("5" + "\t" * tabs)
    total = console.view.table.total
    await console.type(f"E{name}\n")
    await console.type(f"i{name}\n\n" + "\n" * (tabs == 2))
    draft = console.view.draft
    assert (draft.rows, sum(draft.edits.values()), sum(draft.changes.values())) == (total, 0, 0)
    await console.type("dy")
    assert await TslApi(world["nov1"]).drafts() == []


async def test_the_past_is_shown_as_it_stood(world, open_console):
    earlier = world.clock.now
    world.clock.advance(minutes=5)
    await world["alp1"].do("set_capacity", participant="NOVLO", product="FESX", assigned=False)
    console = await open_console(world, "nov1")
    console.shell.show_past(earlier, await world["nov1"].members(as_of=earlier))
    await console.type(":tsl TRD001 FESX\n")
    assert console.view.row.limits["on_book"].limit == 7_500
    assert (await TslApi(world["nov1"]).capacity(ListQuery(product="FESX"))).total == 1


async def test_exploring_files_needs_no_server(open_console, snapshot_screen):
    book = read_book(
        {subject: EXAMPLES / f"{subject}.csv" for subject in ("products", "users", "limits", "capacity")}
    )
    pane = pane_on_files(Lookup(book, 150))
    console = await open_console(None, panes=[pane], name="files", demo=False, read_only=True)
    await snapshot_screen(console, "tsl/files")
    await console.type("/unlimited\n")
    assert {line.product for line in console.view.table.rows} == {"OESX"}
    await console.type("f")
    assert "Filter the limits" in console.text
    await console.press("escape")
    await console.type("\t" * 6)
    assert "Waits for capacity" in console.text
