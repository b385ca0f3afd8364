"""Every error as RFC 9457 problem JSON with a stable `code`."""

from decimal import Decimal
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from backend.core.validation import invalid_shape
from domain.base import describe_problem
from domain.errors import Refusal


def problem(status: int, code: str, detail: str, facts: dict[str, Any] | None = None) -> JSONResponse:
    facts = jsonable_encoder(facts or {}, custom_encoder={Decimal: "{:f}".format})
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": code,
        "detail": detail,
    }
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if "retry_after" in facts:
        headers["Retry-After"] = str(facts["retry_after"])
    return JSONResponse(facts | body, status, headers, media_type="application/problem+json")


def refused(refusal: Refusal) -> JSONResponse:
    return problem(refusal.status, refusal.code, refusal.message, refusal.facts)


def answer_with_problems(app: FastAPI) -> None:
    @app.exception_handler(Refusal)
    async def on_refusal(request: Request, refusal: Refusal) -> JSONResponse:
        return refused(refusal)

    @app.exception_handler(RequestValidationError)
    async def on_bad_shape(request: Request, error: RequestValidationError) -> JSONResponse:
        if isinstance(error.body, bytes):
            return refused(invalid_shape([("body", "must be sent with Content-Type: application/json")]))
        return refused(invalid_shape([_described(each) for each in error.errors()]))

    @app.exception_handler(HTTPException)
    async def on_http_error(request: Request, error: HTTPException) -> JSONResponse:
        if isinstance(error.__cause__, Refusal):
            return refused(error.__cause__)
        if error.status_code == HTTPStatus.BAD_REQUEST:
            return refused(invalid_shape([("body", "must be valid JSON in UTF-8")]))
        response = problem(error.status_code, HTTPStatus(error.status_code).name.lower(), str(error.detail))
        response.headers.update(error.headers or {})
        return response

    @app.exception_handler(Exception)
    async def on_bug(request: Request, error: Exception) -> JSONResponse:
        return problem(500, "internal_error", "The server failed. Its log has the cause.")


def _described(error: dict[str, Any]) -> tuple[str, str]:
    if error["type"] == "json_invalid":
        return "body", f"must be valid JSON ({error['ctx']['error']} at character {error['loc'][-1]})"
    place, *path = error["loc"]
    return describe_problem(tuple(path) or (place,), error["msg"])
