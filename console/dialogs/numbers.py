"""Fields for amounts and quantities, typed as people type them."""

import re
from decimal import Decimal
from typing import Any

from domain.money import money
from widgets.fields import Field

_FACTORS = {"k": 10**3, "m": 10**6, "mn": 10**6, "mio": 10**6, "b": 10**9, "bn": 10**9}
_SHAPE = re.compile(r"(?P<sign>[-−+]?)\s*(?P<digits>[0-9.,'’\s]+?)\s*(?P<unit>[a-z]*)")
_READINGS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}([ {other}])(?:[0-9]{{3}}\2)*[0-9]{{3}})(?:[{mark}]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


def parse_number(text: str, places: int = 2, signed: bool = False) -> Decimal:
    """Reads `2.5m`, `2,500,000` and `2 500 000` alike, and asks where the text can mean two numbers."""
    shape = _SHAPE.fullmatch(text.strip().lower())
    if not shape or (shape["unit"] and shape["unit"] not in _FACTORS) or not re.search("[0-9]", text):
        raise ValueError("write a number, such as 2500, 2,500,000 or 2.5m")
    digits, factor = re.sub(r"['’\s]", " ", shape["digits"]), _FACTORS.get(shape["unit"], 1)
    if len(digits) > 26:
        raise ValueError("that is too long for a number")
    readings = {
        mark: Decimal(f"0{re.sub('[ .,]', '', match[1])}.{match[3] or ''}") * factor
        for mark, pattern in _READINGS.items()
        if (match := pattern.fullmatch(digits))
    }
    if not readings:
        raise ValueError("group the digits in threes, or not at all")
    if len(set(readings.values())) > 1 and factor == 1 and (places == 0 or (places < 3 and "," in digits)):
        # The console itself writes 2,500, and a whole number has no decimals.
        readings = {"": max(readings.values())}
    low, high = min(readings.values()), max(readings.values())
    if low != high:
        raise ValueError(
            f"is that {high.normalize():,f} or {low.normalize():,f}? Write it without separators"
        )
    if high >= 10**18:
        raise ValueError("that is too large")
    if high != round(high, places):
        raise ValueError(f"at most {places} decimals" if places else "write a whole number")
    if high and shape["sign"] in ("-", "−"):
        if not signed:
            raise ValueError("it cannot be negative")
        high = -high
    return Decimal(int(high)) if high == int(high) else Decimal(f"{high.normalize():f}")


def amount_field(
    name: str,
    label: str,
    initial: Decimal | None = None,
    currency: str = "",
    signed: bool = False,
    **options: Any,
) -> Field:
    options.setdefault("hint", "2.5m, 2,500,000 and 2 500 000 are all the same")
    options.setdefault("parse", lambda text: parse_number(text, signed=signed))
    text = "" if initial is None else money(initial)
    return Field(name, label, text, echo=lambda value: money(value, currency), **options)


def whole_field(name: str, label: str, initial: int | None = None, unit: str = "", **options: Any) -> Field:
    options.setdefault("parse", lambda text: int(parse_number(text, places=0)))
    text = "" if initial is None else f"{initial:,}"
    return Field(name, label, text, echo=lambda value: money(value, unit), **options)
