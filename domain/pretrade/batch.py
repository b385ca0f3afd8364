"""Reads a gateway's batch so that a bad item spoils nothing but itself."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import MISSING, fields
from functools import cache
from typing import Annotated, Any, NamedTuple

import msgspec
from pydantic import Field, TypeAdapter, ValidationError

from domain.base import MAX_BATCH, Input, problems_in_words
from domain.errors import TooLarge
from domain.pretrade.actions import MAX_LABEL, MAX_QUANTITY, Action, Label, OrderId, Quantity


class Unreadable(NamedTuple):
    id: str | None
    member: str | None
    problem: str


Item = Action | Unreadable


class _Batch(Input):
    items: list[Annotated[Action | Any, Field(union_mode="left_to_right")]]


def read_batch(body: bytes) -> Sequence[Item]:
    return read_quickly(body) or read_with_care(body)


def read_quickly(body: bytes) -> list[Action] | None:
    """A batch with nothing wrong or unusual in it, in a quarter of the time. None for any other."""
    # JSON can hold a control character only in these two ways, so the texts need no pattern.
    if b"\\" not in body and b"\x7f" not in body:
        with suppress(ValueError, msgspec.DecodeError):
            return [Action(*msgspec.structs.astuple(item)) for item in _plain_batch().decode(body).items]
    return None


def read_with_care(body: bytes) -> list[Item]:
    items = _Batch.model_validate_json(body).items
    if len(items) > MAX_BATCH:
        message = f"A batch may have {MAX_BATCH:,} items at most."
        raise TooLarge("batch_too_large", message, limit=MAX_BATCH, actual=len(items))
    return [item if isinstance(item, Action) else _read_alone(item) for item in items]


@cache
def _plain_batch() -> msgspec.json.Decoder[Any]:
    """`Action` and `_Batch` once more, with their bounds in msgspec's terms."""
    bounded: dict[Any, Any] = {
        OrderId: Annotated[str, msgspec.Meta(min_length=1, max_length=MAX_LABEL)],
        Label | None: Annotated[str, msgspec.Meta(max_length=MAX_LABEL)] | None,
        Quantity | None: Annotated[int, msgspec.Meta(ge=0, le=MAX_QUANTITY)] | None,
    }
    own = [
        (each.name, bounded.get(each.type, each.type), msgspec.NODEFAULT if each.default is MISSING else None)
        for each in fields(Action)
    ]
    item = msgspec.defstruct("Item", own, gc=False)
    items = Annotated[list[item], msgspec.Meta(max_length=MAX_BATCH)]  # type: ignore[valid-type]
    return msgspec.json.Decoder(msgspec.defstruct("Batch", [("items", items)], forbid_unknown_fields=True))


@cache
def _action() -> TypeAdapter[Action]:
    return TypeAdapter(Action)


def _read_alone(item: Any) -> Item:
    """Once more, this time for the cause."""
    if not isinstance(item, dict):
        return Unreadable(None, None, "an item must be an object")
    try:
        return _action().validate_python(item)
    except ValidationError as error:
        problem = problems_in_words(error)
        return Unreadable(_echoed(item.get("id")), _echoed(item.get("member")), problem)


def _echoed(value: Any) -> str | None:
    return str(value)[:MAX_LABEL] if isinstance(value, str | int) else None
