from datetime import date

import pytest

from api_client import Refused
from api_client.reports import ReportsApi
from tests.support.arp import set_limit
from tests.support.reports import (
    AWKWARD,
    ParsedPage,
    add_orders,
    make_house_administrator,
    notices,
    release,
    stop,
)

TEXT = {"facts": "The call of 13:00 was not met.", "obligation": "Clearing agreement, section 4"}


async def test_a_stop_is_documented_from_the_record(world):
    alp, api = world["alp1"], ReportsApi(world["alp1"])
    await set_limit(world, amount=50_000_000)
    await world.post_figures("NOVLO", total_margin=41_000_000)
    await add_orders(world, "0000A1", "0000A2")
    number = await stop(world, reason=AWKWARD)
    assert await notices(alp) == ["1 stop to document"]

    world.clock.advance(minutes=20)
    await set_limit(world, amount=60_000_000)
    await world.post_figures("NOVLO", total_margin=1)
    await release(world)
    assert b"DRAFT" in await api.documentation_page(number)
    await alp.do("document_stop", stop=number, **TEXT | {"facts": f"Line one\n{AWKWARD}\x1b"})

    assert await notices(alp) == []
    record = await api.documentation(number)
    assert (record.status, record.stopped.user, record.stopped.approved_by) == ("done", "alp1", "alp2")
    assert (record.deleted_orders, record.deleted_lots) == (["0000A1", "0000A2"], 10)
    page = ParsedPage(await api.documentation_page(number))
    for expected in (
        "50,000,000 EUR",
        "41,000,000 EUR",
        "14:00:00 CET by alp1, confirmed by alp2",
        "14:20:00",
    ):
        assert expected in page.text
    assert page.text.count(AWKWARD) == 2
    assert "b" not in page.tags
    assert not any(word in page.text for word in ("DRAFT", "60,000,000", "\x1b"))


async def test_it_is_due_on_the_business_day_of_the_stop(world):
    world.clock.advance(days=5)  # Saturday, 26 December
    number = await stop(world)
    (task,) = await ReportsApi(world["alp1"]).documentation_tasks()
    assert (task.due_on, task.status) == (date(2026, 12, 28), "due")
    world.clock.advance(days=2, hours=10)
    assert await notices(world["alp1"]) == ["1 stop to document, OVERDUE"]
    await world["alp1"].do("document_stop", stop=number, **TEXT)
    assert b"late: due on 2026-12-28" in await ReportsApi(world["alp1"]).documentation_page(number)


async def test_a_stop_for_the_cm_needs_it_and_the_houses_own_does_not(world):
    await stop(world, "ops1")
    assert await ReportsApi(world["ops1"]).documentation_tasks() == []
    number = await stop(world, "ops1", on_behalf_of="ALPFR")
    await release(world, "ops1")
    record = await ReportsApi(world["alp1"]).documentation(number)
    assert (record.revoked, record.standing.was_halted) == (None, True)
    assert (await world["ops1"].do("document_stop", stop=number, **TEXT)).status == "done"


async def test_it_stays_between_the_cm_and_the_house_also_after_a_move(world):
    number = await stop(world)
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    for user in ("nov1", "ber1"):
        assert await ReportsApi(world[user]).documentation_tasks(include_done=True) == []
        assert (await world[user].refused("document_stop", stop=number, **TEXT)).status == 404
        with pytest.raises(Refused, match="no documentation"):
            await ReportsApi(world[user]).documentation_page(number)
    make_house_administrator(world, "ber1")
    for user in ("ops1", "ber1"):
        assert (await world[user].refused("document_stop", stop=number, **TEXT)).code == "not_the_clearer"
    await world["alp1"].do("document_stop", stop=number, **TEXT)
    assert (await ReportsApi(world["alp1"]).documentation(number)).revoked.reason == "Left clearer ALPFR"


async def test_an_amendment_keeps_the_old_text_in_the_log(world):
    alp, number = world["alp1"], await stop(world)
    assert (await alp.refused("document_stop", stop=number, **TEXT | {"facts": " "})).field == "facts"
    await alp.do("document_stop", stop=number, expected_version=number, **TEXT)
    assert (await alp.refused("document_stop", stop=number, expected_version=number, **TEXT)).status == 409
    (event,) = (await alp.do("document_stop", stop=number, **TEXT | {"facts": "New"})).events
    assert (event.before["facts"], event.after["facts"]) == (TEXT["facts"], "New")
