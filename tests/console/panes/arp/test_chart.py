async def test_the_chart_steps_from_event_to_event_and_leads_to_the_past(
    troubled, open_console, snapshot_screen
):
    console = await open_console(troubled)
    await console.press("C")
    await snapshot_screen(console, "arp/chart", [(80, 24), (160, 45)])

    await console.press("p")
    assert "TMR level 1: 40,140,000 above 40,000,000 EUR" in console.text
    assert "▶ TMR       40,140,000 EUR" in console.text
    await console.press("down")
    assert "▶ CULI" in console.text

    await console.press("enter")
    assert "AS OF Mon 21 Dec 14:00:40" in console.text
    assert console.shell.state.members["NOVLO"].values["TMR"] == 40_140_000


async def test_the_chart_follows_new_figures_and_events(troubled, open_console):
    console = await open_console(troubled)
    await console.type(":chart ORBAM\n")
    for value, shown in ((9_000_000, "9,000,000 EUR"), (11_000_000, "11,000,000 above 10,000,000")):
        troubled.clock.advance(seconds=5)
        await troubled.post_figures("ORBAM", total_margin=value)
        await console.settle()
        assert shown in console.text


async def test_a_member_without_figures_or_limits_has_an_empty_chart_that_takes_every_key(console):
    await console.press("C", *"+-gpnG", "left", "right", "pageup", "up", "-", "-", "-")
    assert "no figures yet" in console.text
    await console.resize(20, 8)
    await console.press("left", "enter")
