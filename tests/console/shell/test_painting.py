import pyte


async def test_the_terminal_ends_up_showing_what_the_compositor_would(troubled, open_console, monkeypatch):
    console = await open_console(troubled)
    screen = pyte.Screen(120, 40)
    stream, driver = pyte.Stream(screen), console.app._driver
    stream.feed("\x1b[?7l")
    monkeypatch.setattr(type(driver), "is_headless", False)
    monkeypatch.setattr(driver, "write", stream.feed)
    console.app._painter.forget()
    for step, keys in enumerate(
        ["v", "j", "v", "S", "Zürich 漢字", "\n", "", "", "\x1b", "2", "/nov", "\n3", "k"]
    ):
        # The figures move behind whatever is open.
        await troubled.post_figures("ORBAM", total_margin=1_000_000 * step)
        await (console.press("escape") if keys == "\x1b" else console.type(keys))
        await console.settle()
        assert [line.rstrip() for line in screen.display] == console.text.split("\n"), keys
