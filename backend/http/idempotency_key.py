"""The `Idempotency-Key` header."""

from typing import Annotated

from fastapi import Header, Request
from pydantic import TypeAdapter, ValidationError

from backend.core.validation import invalid_shape
from domain.base import field_problems

IdempotencyKey = Annotated[str | None, Header(min_length=1, max_length=200, pattern=r"^[ -~]+$")]

KEY_HEADER = "idempotency-key"
KEY_SHAPE: TypeAdapter[str | None] = TypeAdapter(IdempotencyKey)


def key_of(request: Request) -> str | None:
    """For a route that reads its request by hand."""
    try:
        return KEY_SHAPE.validate_python(request.headers.get(KEY_HEADER))
    except ValidationError as error:
        raise invalid_shape([(KEY_HEADER, rule) for _, rule in field_problems(error)]) from None
