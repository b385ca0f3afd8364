"""Reads a gateway's batch so that a bad item spoils nothing but itself."""

from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import Field, TypeAdapter, ValidationError

from domain.base import MAX_BATCH, Input, problems_in_words
from domain.errors import TooLarge
from domain.pretrade.actions import Action


class Unreadable(NamedTuple):
    id: str | None
    member: str | None
    problem: str


Item = Action | Unreadable


class _Batch(Input):
    items: list[Annotated[Action | Any, Field(union_mode="left_to_right")]]


def read_batch(body: bytes) -> list[Item]:
    items = _Batch.model_validate_json(body).items
    if len(items) > MAX_BATCH:
        message = f"A batch may have {MAX_BATCH:,} items at most."
        raise TooLarge("batch_too_large", message, limit=MAX_BATCH, actual=len(items))
    return [item if isinstance(item, Action) else _read_alone(item) for item in items]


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
    return str(value)[:64] if isinstance(value, str | int) else None
