import json

import pytest

from backend.http.json_checks import MAX_NESTING, SLOW_TO_PARSE
from backend.http.request_limits import MAX_BODY
from tests.support.arp import LIMIT

JSON = {"Content-Type": "application/json"}
STOP = {"type": "stop_member", "member": "NOVLO"}


async def answer_to(client, path, content):
    response = await client.raw("POST", path, JSON, content=content)
    assert response.headers["content-type"] == "application/problem+json"
    return response.status_code, response.json()["code"]


async def test_malformed_bodies_are_refused_with_a_code(world):
    nested = "[" * MAX_NESTING + "]" * MAX_NESTING
    cases = [
        ("{", "invalid_request"),
        ("", "invalid_request"),
        ("[]", "invalid_request"),
        ('{"type": ["stop_member"]}', "unknown_command"),
        (b'{"type": "\xff"}', "invalid_text"),
        ('{"type": "x"}'.encode("utf-16"), "invalid_text"),
        ('{"type": "\\u0000"}', "invalid_text"),
        ('{"type": "\\ud800"}', "invalid_text"),
        (f'{{"type": {nested}}}', "nested_too_deep"),
        ("[" * 100_000, "nested_too_deep"),
        ('{"type": ' + "9" * 5_000 + "}", "invalid_request"),
        (json.dumps(STOP | {"reason": "x" * 501}), "invalid_request"),
    ]
    answers = [await answer_to(world["alp1"], "/v1/commands", content) for content, _ in cases]
    assert answers == [(422, code) for _, code in cases]


async def test_a_very_long_body_is_read_as_exactly_as_a_short_one(world):
    limit = json.dumps({"type": "set_arp_limit", **LIMIT})[:-1] + ', "amount": 123456789012345678.01}'
    answer = await world["alp1"].raw("POST", "/v1/commands", JSON, content=limit + " " * SLOW_TO_PARSE)
    assert (answer.json()["code"], answer.json()["actual"]) == ("invalid_amount", "123456789012345678.01")


async def test_text_that_only_looks_dangerous_stays_text(world):
    reason = "[" * 40 + ' "} \\u0000 \\" 🙂 \'; DROP TABLE events; --'
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason=reason)
    answer = await world["alp1"].raw(
        "POST",
        "/v1/commands?preview=1",
        JSON,
        content=json.dumps(STOP | {"member": "ORBAM", "reason": reason}),
    )
    assert answer.status_code == 200
    [event] = await world["nov1"].all_events("member_stopped")
    assert event.detail["reason"] == reason


async def test_a_body_is_read_no_further_than_its_limit(world):
    sent = 0

    async def endless():
        nonlocal sent
        for _ in range(100):
            sent += 1
            yield b" " * (MAX_BODY // 4)

    assert await answer_to(world["feed"], "/v1/figures", endless()) == (413, "body_too_large")
    assert sent == 5
    assert await answer_to(world.anonymous(), "/v1/login", " " * 20_000) == (413, "body_too_large")


async def test_a_batch_has_a_limit(world):
    response = await world["feed"].raw("POST", "/v1/figures", json={"items": [{"member": "NOVLO"}] * 10_001})
    assert response.status_code == 422
    assert "at most 10000 items" in response.json()["detail"]


@pytest.mark.parametrize(
    "query", ["limit=1001", "after=-1", "wait=nan", "member=%00", "since=today", f"after={10**30}"]
)
async def test_a_bad_query_is_refused(world, query):
    assert (await world["alp1"].raw("GET", f"/v1/events?{query}")).status_code == 422


async def test_an_error_never_repeats_a_password(world):
    response = await world.anonymous().raw(
        "POST", "/v1/login", json={"password": "hunter2", "user": ["hunter2"]}
    )
    assert response.status_code == 422
    assert "hunter2" not in response.text


async def test_a_time_at_the_calendars_edge_is_refused(world):
    edge = "0001-01-01T00:00:00+01:00"
    export = await world["alp1"].raw("GET", "/v1/arp/limits", params={"format": "fixml", "as_of": edge})
    snapshot = {"items": [{"member": "NOVLO"}], "taken_at": edge}
    posted = await world["feed"].raw("POST", "/v1/figures/snapshots", json=snapshot)
    assert [answer.json()["field"] for answer in (export, posted)] == ["as_of", "taken_at"]


async def test_a_missing_token_or_content_type_is_named_as_the_cause(world):
    assert await answer_to(world.anonymous(), "/v1/commands", "{") == (401, "not_logged_in")
    untyped = await world["alp1"].raw("POST", "/v1/commands", content=json.dumps(STOP))
    assert untyped.json()["detail"] == "body must be sent with Content-Type: application/json."
