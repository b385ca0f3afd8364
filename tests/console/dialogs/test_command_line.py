import pytest

from console.dialogs.glossary import glossary
from console.shell.memory import Memory, MemoryStore
from tests.docs.pages import DOCS, rows_under, text_of
from tests.support.console import Console
from widgets.table import Query


@pytest.mark.parametrize(
    ("typed", "view", "field", "value"),
    [
        ("bam mark", "Members", "member", "ORBAM"),
        ("d003", "Traders", "trader", "TRD003"),
        ("dax", "By trader", "product", "FDAX"),
        ("zq7", "Orders", "id", "00ZQ7A"),
    ],
)
async def test_any_part_of_a_name_finds_its_thing(world, console, typed, view, field, value):
    order = {"action": "add", "id": "00ZQ7A", "member": "NOVLO", "trader": "TRD001", "product": "FESX"}
    order |= {"account": "A", "side": "buy", "quantity": 1}
    await world["feed"].raw("POST", "/v1/orders", json={"items": [order]})
    await console.type(":user nov1\n4" if view == "By trader" else "4")
    await console.type(f":{typed}\n")
    assert (console.view.title, getattr(console.view.row, field)) == (view, value)


async def test_a_name_completes_an_argument_but_is_never_guessed(console, snapshot_screen):
    await console.type(":tr")
    await snapshot_screen(console, "shell/search")
    await console.press("escape")
    await console.type(":stop nova\n")
    assert (console.dialog, "There is no member NOVA." in console.text) == (None, True)
    await console.type(":stop nova\t\n")
    assert console.dialog.title == "Stop NOVLO · Nova Trading"


async def test_the_history_holds_commands_and_nothing_else(console):
    for line in ("limits ORBAM", "events halt", "my secret"):
        await console.type(f":{line}\n")
    assert console.shell.memory.commands == ["limits ORBAM", "events halt"]
    await console.press(":", "up", "up", "up", "down", "up", "enter")
    assert console.view.query == Query("member:ORBAM")


async def test_pane_filter_order_and_history_come_back_for_the_same_user(troubled, tmp_path):
    async def visit(user, keys=""):
        console = Console(troubled, user)
        console.shell.memory_store = MemoryStore(tmp_path / "state", "https://risk.example")
        async with console:
            await console.type(keys)
            console.shell.remember()
            return (
                console.view.title,
                console.view.query,
                console.view.table.total,
                console.shell.memory.commands,
            )

    left = await visit("alp1", ":limits NOVLO\nO")
    assert (
        left == await visit("alp1") == ("Limits", Query("member:NOVLO", "member", True), 2, ["limits NOVLO"])
    )
    assert await visit("alp2") == ("Members", Query(), 3, [])


@pytest.mark.parametrize("text", ["", "[]", '{"pane": "x"}', '{"pane": 1, "view": "", "queries": {"a": 1}}'])
def test_a_damaged_memory_is_an_empty_one(tmp_path, text):
    store = MemoryStore(tmp_path, "server")
    store.save("alp1", Memory(pane=2))
    next(tmp_path.iterdir()).write_text(text)
    assert store.load("alp1") == Memory()


async def test_the_help_explains_the_words_on_the_screen_as_the_manual_does(troubled, open_console):
    assert glossary() == {
        text_of(term): text_of(meaning) for term, meaning in rows_under(DOCS / "glossary.md", "Term")
    }
    console = await open_console(troubled)
    await console.press("?")
    assert glossary()["TMR"] in console.text
    assert "Market integrity" not in console.text
    await console.press("escape")
    await console.type(":glossary mip\n")
    assert "Market integrity" in console.text
