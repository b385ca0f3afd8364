import csv
import io
from datetime import UTC, date, datetime
from xml.etree import ElementTree

import pytest

from api_client import Refused
from api_client.reports import ReportsApi
from tests.support.arp import release_limit, set_limit
from tests.support.reports import AWKWARD, ParsedPage, add_orders, make_house_administrator, release, stop

MONDAY = date(2026, 12, 21)


def types(report):
    return {each.name: [event.type for event in each.events] for each in report.sections if each.events}


async def test_a_day_in_sections_stays_the_same_afterwards(world):
    api = ReportsApi(world["alp1"])
    await set_limit(world, level=2, delay_ms=500)
    await world["alp1"].do("set_book_limit", member="NOVLO", product="FESX", account="A", volume=7)
    await add_orders(world, "1", "2")
    await world.post_figures("NOVLO", total_margin=2_000_000)
    await release_limit(world, level=2)
    await stop(world, member="ORBAM")
    await release(world, member="ORBAM")
    last = (await world["ops1"].all_events())[-1]
    today = await api.daily_report()
    assert types(today) == {
        "stops": ["member_stopped", "member_halted", "member_released", "member_resumed"],
        "breaches": ["limit_breached", "limit_released"],
        "slowdowns": ["limit_breached", "limit_released"],
        "violations": ["pretrade_violation"],
        "limit_changes": ["arp_limit_set", "pretrade_limit_set"],
    }

    world.clock.advance(days=1)
    await set_limit(world, level=3)
    later = await api.daily_report(MONDAY)
    assert (today.final, later.final) == (False, True)
    assert (later.head_seq, later.head_hash) == (last.seq, last.hash)
    assert later.sections == today.sections
    assert [limit.level for limit in later.limits] == [2]


async def test_a_day_runs_from_midnight_to_midnight_in_frankfurt(world):
    for level, moment in ((1, (22, 59, 59, 999_999)), (3, (23, 0))):
        world.clock.now = datetime(2026, 12, 25, *moment, tzinfo=UTC)
        await set_limit(world, level=level)
    for day, levels in ((24, []), (25, [1]), (26, [3])):
        report = await ReportsApi(world["alp1"]).daily_report(date(2026, 12, day))
        assert [event.after["level"] for each in report.sections for event in each.events] == levels
    with pytest.raises(Refused, match="day must be"):
        await ReportsApi(world["alp1"]).daily_report(date(2026, 12, 27))


async def test_each_view_holds_only_what_its_member_sees(world):
    world.clock.advance(days=1)
    await set_limit(world)
    await set_limit(world, member="ORBAM")
    await set_limit(world, "ber1", member="KITPA", maintainer="BERZH")

    exchange = {"set_by": "exchange", "product_group": "INDEX_FUTURES", "tsl_type": "tes", "limit": 9}
    await world["ops1"].do("set_tsl", **exchange)

    async def named(user, member=None):
        report = await ReportsApi(world[user]).daily_report(member=member)
        in_events = [event.member for each in report.sections for event in each.events]
        assert in_events.pop() is None, "everyone sees the exchange's limit"
        assert sorted(in_events) == [limit.member for limit in report.limits]
        return in_events

    assert await named("ops1") == ["NOVLO", "ORBAM", "KITPA"]
    assert await named("alp1") == await named("ops1", "ALPFR") == ["NOVLO", "ORBAM"]
    assert await named("nov1") == await named("alp1", "NOVLO") == ["NOVLO"]
    with pytest.raises(Refused) as refusal:
        await named("alp1", "KITPA")
    assert refusal.value.status == 404

    make_house_administrator(world, "alp1")
    assert await named("alp1") == await named("ops1", "HOUSE") == ["NOVLO", "ORBAM", "KITPA"]
    assert (await named("alp1", "ALPFR"), await named("alp1", "NOVLO")) == (["NOVLO", "ORBAM"], ["NOVLO"])


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_a_reason_stays_text_in_every_format(world):
    api = ReportsApi(world["alp1"])
    await stop(world, reason=f"{AWKWARD}\x07")
    shown, head = f"{AWKWARD}\ufffd", (await api.daily_report()).head_hash

    root = ElementTree.fromstring(await api.daily_report_file("xml"))
    event = root.find("Section/Event[@type='member_stopped']")
    assert (event.get("requester"), event.get("confirmer")) == ("alp1", "alp2")
    assert event.find("Detail").attrib == {"by": "ALPFR", "reason": shown}
    assert root.find("AuditHead").get("hash") == head

    rows = list(csv.DictReader(io.StringIO((await api.daily_report_file("csv")).decode("utf-8-sig"))))
    (row,) = [row for row in rows if row["type"] == "member_stopped"]
    assert (row["reason"], row["confirmer"], rows[1]["hash"]) == (f"'{shown}", "alp2", head)

    page = ParsedPage(await api.daily_report_file("html"))
    assert shown in page.text
    assert head in page.text
    assert "b" not in page.tags
    for text in (root.findtext("Note"), rows[0]["text"], page.text):
        assert "The layout is Riskdesk's own" in text
