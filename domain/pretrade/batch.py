"""Parses a gateway's batch. An invalid item is refused alone, and the other items are still decided."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, NamedTuple

import msgspec
from pydantic import Field, TypeAdapter, ValidationError

from domain.base import MAX_BATCH, Input, problems_in_words
from domain.errors import TooLarge
from domain.pretrade.actions import MAX_LABEL, Action


class Unreadable(NamedTuple):
    id: str | None
    member: str | None
    problem: str


Item = Action | Unreadable


class _Batch(Input):
    items: list[Annotated[Action | Any, Field(union_mode="left_to_right")]]


class _PlainBatch(msgspec.Struct, forbid_unknown_fields=True):
    items: Annotated[list[Action], msgspec.Meta(max_length=MAX_BATCH)]


_PLAIN = msgspec.json.Decoder(_PlainBatch)


def read_batch(body: bytes) -> Sequence[Item]:
    return read_fast(body) or read_validated(body)


def read_fast(body: bytes) -> list[Action] | None:
    """Parses a plain, valid batch four times as fast as Pydantic. Returns None for any other."""
    # JSON can hold a control character only in these two ways, so the texts need no pattern.
    if b"\\" not in body and b"\x7f" not in body:
        with suppress(ValueError, msgspec.DecodeError):
            return _PLAIN.decode(body).items
    return None


def read_validated(body: bytes) -> list[Item]:
    items = _Batch.model_validate_json(body).items
    if len(items) > MAX_BATCH:
        message = f"A batch may have {MAX_BATCH:,} items at most."
        raise TooLarge("batch_too_large", message, limit=MAX_BATCH, actual=len(items))
    return [item if isinstance(item, Action) else _read_item(item) for item in items]


@cache
def _action() -> TypeAdapter[Action]:
    return TypeAdapter(Action)


def _read_item(item: Any) -> Item:
    """Validates an invalid item again, to find out what is wrong with it."""
    if not isinstance(item, dict):
        return Unreadable(None, None, "an item must be an object")
    try:
        return _action().validate_python(item)
    except ValidationError as error:
        problem = problems_in_words(error)
        return Unreadable(_echoed(item.get("id")), _echoed(item.get("member")), problem)


def _echoed(value: Any) -> str | None:
    return str(value)[:MAX_LABEL] if isinstance(value, str | int) else None
