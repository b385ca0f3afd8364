"""Refuses oversized and malformed requests before anything parses them."""

import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from backend.http.problems import refused
from domain.errors import Invalid, Refusal, TooLarge, not_logged_in

MIB = 1024 * 1024
MAX_ANONYMOUS_BODY = 16 * 1024
MAX_BODY = 4 * MIB
# A command or a draft may carry a whole file of definitions.
MAX_BULK_BODY = 32 * MIB
BULK_PATHS = ("/v1/commands", "/v1/tsl/")
LOGIN_PATH = "/v1/login"
MAX_NESTING = 16

_ESCAPE = re.compile(
    rb"\\(?:u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}|(u0000|u[dD][89a-fA-F])|.)", re.DOTALL
)
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'[]{}"')
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")


class RequestLimits:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        try:
            _require_token(scope)
            if b"%00" in scope["query_string"] or "\x00" in scope["path"]:
                raise Invalid("invalid_text", "The address must not hold a NUL character.")
            body = await _read_body(scope, receive)
            if body is None:
                return
            _check_json(body)
        except Refusal as refusal:
            await refused(refusal)(scope, receive, send)
            return
        unread: list[Message] = [{"type": "http.request", "body": body, "more_body": False}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await self.app(scope, replay, send)


def _require_token(scope: Scope) -> None:
    """The routes check it, but only after the body has been parsed."""
    path = scope["path"]
    if path.startswith("/v1/") and path != LOGIN_PATH and "authorization" not in Headers(scope=scope):
        raise not_logged_in()


async def _read_body(scope: Scope, receive: Receive) -> bytes | None:
    """None if the client went away."""
    headers = Headers(scope=scope)
    limit = MAX_BULK_BODY if scope["path"].startswith(BULK_PATHS) else MAX_BODY
    if scope["path"] == LOGIN_PATH or not scope["path"].startswith("/v1/"):
        limit = MAX_ANONYMOUS_BODY
    declared = headers.get("content-length", "")
    size = int(declared) if declared.isdecimal() else 0
    body = bytearray()
    while max(size, len(body)) <= limit:
        message = await receive()
        if message["type"] == "http.disconnect":
            return None
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= limit:
            return bytes(body)
    raise TooLarge(
        "body_too_large",
        f"The body may have {limit:,} bytes at most.",
        limit=limit,
        actual=max(size, len(body)),
    )


def _check_json(body: bytes) -> None:
    # Python's parser would also take UTF-16 and encoded surrogates, and the checks below would miss those.
    try:
        body.decode()
    except UnicodeDecodeError:
        raise Invalid("invalid_text", "body must be valid JSON in UTF-8.", field="body") from None
    if b"\x00" in body or any(_ESCAPE.findall(body)):
        raise Invalid("invalid_text", "body must hold no NUL character and no lone surrogate.", field="body")
    structure = _ESCAPE.sub(b"", body).translate(_ONE_KIND_OF_BRACKET, _NOT_STRUCTURE)
    brackets = b"".join(structure.replace(b'""', b"").split(b'"')[::2])
    # Each pass removes the innermost level.
    for _ in range(MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")
    if b"[]" in brackets or brackets.count(b"[") > MAX_NESTING:
        raise Invalid(
            "nested_too_deep", f"body may nest {MAX_NESTING} levels at most.", field="body", limit=MAX_NESTING
        )
