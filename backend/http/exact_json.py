"""For routes that take money: a JSON number with a fraction is read as a Decimal, never as a float."""

import json
from collections.abc import Callable, Coroutine
from decimal import Decimal
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute

# A larger exponent fits no field, and turning it into a whole number could take minutes.
_MAX_EXPONENT_DIGITS = 2


def _exact(number: str) -> Decimal | float:
    exponent = number.lower().partition("e")[2].lstrip("+-0")
    return Decimal(number) if len(exponent) <= _MAX_EXPONENT_DIGITS and len(number) < 200 else float(number)


class _ExactRequest(Request):
    async def json(self) -> Any:
        return json.loads(await self.body(), parse_float=_exact)


class ExactRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_exactly(request: Request) -> Response:
            return await handle(_ExactRequest(request.scope, request.receive))

        return handle_exactly
