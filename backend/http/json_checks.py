"""Refuses JSON that would be costly or unsafe to parse, without parsing it."""

import re
from codecs import BOM_UTF8

from msgspec import DecodeError, Raw, json

from backend.core.validation import invalid_shape
from domain.errors import Invalid, TooLarge

MAX_NESTING = 16
SLOW_TO_PARSE = 4 * 1024 * 1024
# Each is above what the largest valid request holds.
MAX_CONTAINERS, MAX_VALUES, MAX_ITEMS, MAX_FIELDS = 250_000, 2_500_000, 125_000, 1_000

_NUL_OR_LONE_SURROGATE = re.compile(
    rb"\\u(?:0000|[dD][89abAB]..(?!\\u[dD][c-fC-F])|(?<!\\u[dD][89abAB]..\\u)[dD][c-fC-F])"
)
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'[]{}",')
_INNERMOST = re.compile(rb"[\[{],*+[\]}]")
_WIDE_OBJECT = re.compile(rb"\{,{%d}" % MAX_FIELDS)


def check_json(body: bytes) -> None:
    # Python's parser would also take UTF-16 and encoded surrogates, and the checks below would miss those.
    try:
        body.isascii() or body.decode()
    except UnicodeDecodeError:
        raise Invalid("invalid_text", "body must be valid JSON in UTF-8.", field="body") from None
    text = body.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    is_suspect = any(start in text for start in (b"\\u0000", b"\\ud", b"\\uD"))
    if b"\x00" in text or (is_suspect and _NUL_OR_LONE_SURROGATE.search(text)):
        raise Invalid("invalid_text", "body must hold no NUL character and no lone surrogate.", field="body")
    _check_structure(_outside_strings(text))
    if len(body) > SLOW_TO_PARSE:
        _check_syntax(body)


def _check_syntax(body: bytes) -> None:
    """Builds nothing, and so finds a fault at the very end far sooner than the parser does."""
    try:
        json.decode(body.removeprefix(BOM_UTF8), type=Raw)
    except DecodeError as error:
        raise invalid_shape([("body", f"must be valid JSON: {error}")]) from None


def _outside_strings(text: bytes) -> bytes:
    """The brackets and commas."""
    structure = text.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    _at_most(MAX_VALUES, structure.count(b'"') // 2, "values")
    return b"".join(structure.split(b'"')[::2])


def _check_structure(structure: bytes) -> None:
    _at_most(MAX_CONTAINERS, structure.count(b"[") + structure.count(b"{"), "lists and objects")
    _at_most(MAX_VALUES, structure.count(b","), "values")
    for _ in range(MAX_NESTING):
        if b"," * MAX_ITEMS in structure:
            raise _too_many(MAX_ITEMS, "items in a list")
        if _WIDE_OBJECT.search(structure):
            raise _too_many(MAX_FIELDS, "fields in an object")
        structure, removed = _INNERMOST.subn(b"", structure)
        if not removed:
            break
    if _INNERMOST.search(structure) or structure.count(b"[") + structure.count(b"{") > MAX_NESTING:
        message = f"body may nest {MAX_NESTING} levels at most."
        raise Invalid("nested_too_deep", message, field="body", limit=MAX_NESTING)


def _at_most(limit: int, actual: int, what: str) -> None:
    if actual > limit:
        raise _too_many(limit, what)


def _too_many(limit: int, what: str) -> TooLarge:
    return TooLarge("too_many_values", f"body may hold {limit:,} {what} at most.", field="body", limit=limit)
