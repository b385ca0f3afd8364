from textual import events


async def point(console, text, kind=events.MouseDown):
    y, line = next((y, line) for y, line in enumerate(console.text.splitlines()) if text in line)
    console.app.post_message(kind(None, line.index(text), y, 0, 0, 1, False, False, False))
    await console.type("")


async def test_a_click_selects_a_row_a_pane_or_a_tab_and_the_wheel_scrolls(troubled, open_console):
    console = await open_console(troubled)
    await point(console, "Orbam Markets")
    assert console.view.row.member == "ORBAM"
    await point(console, "Orbam Markets", events.MouseScrollUp)
    assert console.view.row.member == "NOVLO"

    await point(console, "Pre-trade")
    await point(console, "Traders")
    assert (console.shell.pane.number, console.view.title) == (6, "Traders")


async def test_a_click_does_nothing_behind_a_dialog(troubled, open_console):
    console = await open_console(troubled)
    await console.press("S")
    await point(console, "Events")
    assert (console.view.title, console.dialog.title) == ("Members", "Stop NOVLO · Nova Trading")
