"""The words of the explorer's filter."""

import re
from typing import Any

from console.dialogs.numbers import parse_number
from domain.errors import Invalid
from domain.tsl.edits import LAYERS, TSL_TYPES

HINT = "IDs, blocked, unlimited, tes, by:clearer, >5000, 100..500; f opens a form"

TYPE_WORDS = {name: name for name in TSL_TYPES} | {"on-book": "on_book", "spread": "calendar_spread"}
_LAYER_WORDS = {name: name for name in LAYERS} | {"cm": "clearer", "group": "user_group"}
_FIELDS = {
    "participant": "participant",
    "member": "participant",
    "trader": "user",
    "user": "user",
    "user-group": "user_group",
    "product": "product",
    "product-group": "product_group",
}
_RANGE = re.compile(r"(?P<sign>[<>]=?|=)(?P<bound>.*)|(?P<low>\d.*?)\.\.(?P<high>.*)")
# A name with a space in it goes in quotes.
_WORD = re.compile(r'(?:[^\s"]|"[^"]*"?)+')


def parse_filter(text: str) -> dict[str, Any]:
    """Fields of a `LimitFilter`. A word that is still being typed, such as `by:`, asks for nothing yet."""
    fields: dict[str, Any] = {}
    names = []
    for word in _WORD.findall(text):
        lower = word.lower()
        key, colon, value = word.partition(":")
        if lower.lstrip("!") in ("blocked", "unlimited"):
            fields[lower.lstrip("!")] = not lower.startswith("!")
        elif lower in TYPE_WORDS:
            fields["tsl_type"] = TYPE_WORDS[lower]
        elif bounds := _RANGE.fullmatch(word):
            fields |= _bounds(bounds)
        elif colon and key.lower() == "by":
            fields["decided_by"] = sorted({*fields.get("decided_by", []), *_layers(value.lower())})
        elif colon and key.lower() in _FIELDS:
            fields[_FIELDS[key.lower()]] = value.replace('"', "") or None
        else:
            names.append(word)
    return fields | {"text": " ".join(names)}


def _layers(start: str) -> set[str]:
    layers = {layer for word, layer in _LAYER_WORDS.items() if word.startswith(start)}
    if not layers:
        raise Invalid("unknown_layer", f"After by: comes one of {', '.join(LAYERS)}.")
    return layers


def _bounds(match: re.Match[str]) -> dict[str, int]:
    if match["low"]:
        return {"min_limit": _number(match["low"])} | (
            {"max_limit": _number(match["high"])} if match["high"] else {}
        )
    if not match["bound"]:
        return {}
    bound, sign = _number(match["bound"]), match["sign"]
    if sign == "<" and bound == 0:
        raise Invalid("invalid_range", "No limit is below 0.")
    lowest = {"min_limit": bound + (sign == ">")} if sign[0] != "<" else {}
    highest = {"max_limit": bound - (sign == "<")} if sign[0] != ">" else {}
    return lowest | highest


def _number(text: str) -> int:
    try:
        return int(parse_number(text, places=0))
    except ValueError as error:
        raise Invalid("invalid_range", f"{text}: {error}.") from None


def filter_words(fields: dict[str, Any]) -> str:
    """The inverse of `parse_filter`."""
    words = [fields.get("text") or ""]
    for field, key in {field: key for key, field in reversed(_FIELDS.items())}.items():
        if name := fields.get(field):
            words.append(f'{key}:"{name}"' if " " in name else f"{key}:{name}")
    words += [fields.get("tsl_type") or "", *(f"by:{layer}" for layer in fields.get("decided_by", []))]
    words += [
        "!" * (not fields[flag]) + flag for flag in ("blocked", "unlimited") if fields.get(flag) is not None
    ]
    words += [
        f"{sign}{fields[end]}"
        for end, sign in (("min_limit", ">="), ("max_limit", "<="))
        if fields.get(end) is not None
    ]
    return " ".join(filter(None, words))
