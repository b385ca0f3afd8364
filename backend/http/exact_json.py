"""For routes that take money: a JSON number with a fraction is read as a Decimal, never as a float."""

import json
from codecs import BOM_UTF8
from collections.abc import Callable, Coroutine
from decimal import Decimal
from typing import Any

import msgspec
from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError

from backend.core.validation import invalid_shape
from backend.http.json_checks import SLOW_TO_PARSE
from domain.base import field_problems

# A larger exponent fits no field, and turning it into a whole number could take minutes.
_MAX_EXPONENT_DIGITS = 2
_ON_EVENT_LOOP = 8 * 1024


def _exact(number: str) -> Decimal | float:
    exponent = number.lower().partition("e")[2].lstrip("+-0")
    return Decimal(number) if len(exponent) <= _MAX_EXPONENT_DIGITS and len(number) < 200 else float(number)


def _parsed(body: bytes) -> Any:
    if len(body) > SLOW_TO_PARSE:
        # It is twice as fast but lets no other thread run, so it is for bodies that only a worker gets.
        return msgspec.json.Decoder(float_hook=_exact).decode(body.removeprefix(BOM_UTF8))
    # The hook changes nothing. Calling Python code lets other threads run during a long parse.
    return json.loads(body, parse_float=_exact, object_hook=lambda fields: fields)


class _ExactRequest(Request):
    model: Any = None

    async def json(self) -> Any:
        body = await self.body()
        if len(body) <= _ON_EVENT_LOOP:
            return json.loads(body, parse_float=_exact)
        return await run_in_threadpool(self._validated, body)

    def _validated(self, body: bytes) -> Any:
        """FastAPI would validate on the event loop, where no stop can be answered meanwhile."""
        values = _parsed(body)
        if isinstance(self.model, type) and issubclass(self.model, BaseModel):
            try:
                return self.model.model_validate(values)
            except ValidationError as error:
                problems = [(field or "body", rule) for field, rule in field_problems(error)]
                # FastAPI reports any other kind of exception from here as bad JSON.
                raise HTTPException(422) from invalid_shape(problems)
        return values


class ExactRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_exactly(request: Request) -> Response:
            exact = _ExactRequest(request.scope, request.receive)
            exact.model = self.body_field and self.body_field.field_info.annotation
            return await handle(exact)

        return handle_exactly
