import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from backend.http import json_checks
from backend.http.json_checks import MAX_NESTING, check_json
from domain.errors import Refusal

TEXTS = st.text(st.sampled_from('[]{}",:\\u0dD8c\x00\ud800\udc00🙂'), max_size=8)
VALUES = st.recursive(
    TEXTS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=3)
)


def code_for(body):
    try:
        check_json(body.encode())
    except Refusal as refusal:
        return refusal.code


def depth(value):
    if isinstance(value, str):
        return 0
    return 1 + max(map(depth, value.values() if isinstance(value, dict) else value), default=0)


@given(VALUES, st.integers(MAX_NESTING - 3, MAX_NESTING))
def test_it_refuses_what_a_parser_finds_unstorable_or_too_deep_and_nothing_else(value, wrapping):
    body = "[" * wrapping + json.dumps(value) + "]" * wrapping
    parsed = json.loads(body)
    text = json.dumps(parsed, ensure_ascii=False).replace("\\\\", "")
    unstorable = "\\u0000" in text or any("\ud800" <= letter <= "\udfff" for letter in text)
    assert code_for(body) == (
        "invalid_text" if unstorable else "nested_too_deep" if depth(parsed) > MAX_NESTING else None
    )


@pytest.mark.parametrize(
    "value",
    [
        [{}] * json_checks.MAX_CONTAINERS,
        [0] * (json_checks.MAX_ITEMS + 1),
        [[0] * 100_000] * 26,
        {str(number): [] for number in range(json_checks.MAX_FIELDS + 1)},
    ],
    ids=["containers", "items", "values", "fields"],
)
def test_too_many_values_are_refused_unparsed(value):
    assert code_for(json.dumps(value)) == "too_many_values"


async def test_a_user_who_may_only_read_is_refused_before_a_large_body_is_read(world):
    async def body():
        pytest.fail("it was read")
        yield b""

    answer = await world["alpview"].raw(
        "POST", "/v1/tsl/drafts", {"Content-Length": "1200000"}, content=body()
    )
    assert (answer.status_code, answer.json()["code"]) == (403, "privilege_missing")


async def test_the_right_is_checked_before_a_long_list_and_checking_stops_early(world):
    command = {"type": "import_arp_limits", "limits": [{}] * 10_000}
    await world["ops1"].do("set_user", user="nov1", roles=["service_administrator"])
    assert (await world["nov1"].raw("POST", "/v1/commands", json=command)).status_code == 403
    refusal = (await world["alp1"].raw("POST", "/v1/commands", json=command)).json()
    assert refusal["detail"].endswith("and 980 more.")


async def test_a_problem_far_down_a_long_list_keeps_its_place(world):
    items = [{"member": "NOVLO"}] * 777 + [{"member": "NOVLO", "total_margin": "{much}"}]
    refusal = (await world["feed"].raw("POST", "/v1/figures", json={"items": items})).json()
    assert (refusal["status"], refusal["field"]) == (422, "items.777.total_margin")


def test_a_long_body_that_is_cut_off_is_refused_before_it_is_parsed():
    body = json.dumps({"text": "x" * json_checks.SLOW_TO_PARSE})
    assert (code_for(body), code_for(f"\ufeff{body}")) == (None, None)
    with pytest.raises(Refusal, match="body must be valid JSON: Input data was truncated"):
        check_json(body[:-1].encode())
