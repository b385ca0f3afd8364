from xml.etree import ElementTree

from tests.support.reports import release, stop


async def fetch(user, **query):
    response = await user.request("GET", "/v1/legal-messages", query=query)
    return ElementTree.fromstring(response.content).findall(".//{*}News"), response.headers["Riskdesk-Next"]


async def test_a_reader_that_was_away_catches_up_on_its_own_messages(world):
    await stop(world)
    (news,), cursor = await fetch(world["nov1"])
    assert news.attrib == {"Headline": "Halt: stop", "OrigTm": "2026-12-21T13:00:00.000Z", "Urgency": "1"}
    header, english, german = news
    assert (header.get("SID"), header.get("TID")) == ("HOUSE", "NOVLO")
    assert "was stopped" in english.get("Txt")
    assert "gestoppt" in german.get("Txt")

    await release(world)
    await stop(world, "ops1", "ALPFR")
    missed, cursor = await fetch(world["nov1"], after=cursor)
    assert [each.get("Headline") for each in missed] == [
        "Release of a stop",
        "Halt: stop of the clearing member",
    ]
    assert (await fetch(world["nov1"], after=cursor))[0] == []
    assert (await fetch(world["ber1"]))[0] == []
    assert len((await fetch(world["ops1"]))[0]) == 7

    seen, cursor = [], 0
    while (page := await fetch(world["alp1"], after=cursor, limit=1))[0]:
        seen, cursor = [*seen, page[0][0][0].get("TID")], page[1]
    assert seen == ["NOVLO", "NOVLO", "ALPFR"]
