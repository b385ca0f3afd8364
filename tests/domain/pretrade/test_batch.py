"""The fast reader may pass on a batch, but must never read one differently from the validating reader."""

import json
from dataclasses import asdict, fields, replace
from datetime import date

import pytest
from pydantic import TypeAdapter

from domain.base import MAX_BATCH
from domain.errors import TooLarge
from domain.pretrade.actions import MAX_QUANTITY, Action
from domain.pretrade.batch import read_batch, read_fast, read_validated

USUAL = {"action": "add", "id": "0000A1", "member": "NOVLO", "side": "buy", "quantity": 5, "price": 41.5}
VALUES = [
    None, True, 0, 1, -1, 1.0, MAX_QUANTITY, MAX_QUANTITY + 1, 10**30, [], {}, "", " ", "5", "true", "a\n",
    "\x1b", "\x7f", "\x85", "x" * 64, "x" * 65, "ü" * 64, "😀" * 65, "cancel", "sell", "Sell", "tes", "put",
    "quote", "day", "2026-12-18", "2026-02-30", "0000-01-01", "20261218", "2026-12-18T00:00:00",
]  # fmt: skip


def body_of(*items):
    return json.dumps({"items": items}, ensure_ascii=False).encode()


@pytest.mark.parametrize("name", [each.name for each in fields(Action)])
def test_both_readers_agree_on_every_field(name):
    without = {key: value for key, value in USUAL.items() if key != name}
    bodies = [body_of(without), *(body_of(USUAL | {name: value}) for value in VALUES)]
    read = {body: items for body in bodies if (items := read_fast(body))}
    assert 0 < len(read) < len(bodies)
    assert read == {body: read_validated(body) for body in read}


@pytest.mark.parametrize(
    "body",
    [
        body_of(USUAL)[:-1],
        body_of(USUAL) + b"x",
        body_of(USUAL)[:-1] + b', "more": 1}',
        body_of(USUAL).replace(b"A1", b"\t"),
        body_of(USUAL).replace(b"A1", b"\xff"),
    ],
)
def test_a_body_that_is_no_batch_is_left_to_the_validating_reader(body):
    assert read_fast(body) is None


def test_too_many_good_items_are_refused():
    with pytest.raises(TooLarge):
        read_batch(body_of(*[USUAL] * (MAX_BATCH + 1)))


def test_a_program_can_treat_an_action_as_a_dataclass():
    action, adapter = Action(**USUAL, trade_date=date(2026, 12, 18)), TypeAdapter(Action)

    assert Action(**asdict(action)) == action
    assert replace(action, quantity=6).quantity == 6
    assert adapter.validate_python(action) == adapter.validate_json(adapter.dump_json(action)) == action
