"""Numbers as people write them: grouped in many ways, with a decimal point or comma."""

import re
from decimal import Decimal

from formats.tables.columns import Cell, Context, Kind
from formats.tables.problems import quoted

MAX_DIGITS = 18

_GROUP_MARK = re.compile(r"[\s'’‘`´ʼ]")
_SIGNED = re.compile(r"[-−–]\s*(.+)|(.+?)\s*[-−]|\((.+)\)")
_EURO = re.compile(r"^([-−(]?)\s*(?:€|EUR)\s*|\s*(?:€|EUR)$")
_PADDED = re.compile(r"-?(?:0|[0-9]{4,})([.,])000")
_EXPONENT = re.compile(r"[0-9]+([.,][0-9]+)?[eE][-+]?[0-9]{1,2}")
_READINGS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[ {other}])([0-9]{{2,3}}(?P=group))*[0-9]{{3}})"
        rf"([{mark}](?P<fraction>[0-9]+))?"
    )
    for mark, other in (".,", ",.")
}


def _split_sign(text: str) -> tuple[bool, str]:
    if signed := _SIGNED.fullmatch(text):
        return True, signed[1] or signed[2] or signed[3]
    return False, text.removeprefix("+")


def _readings(digits: str) -> dict[str, Decimal]:
    """The value under each decimal mark with which the text makes sense."""
    digits = _GROUP_MARK.sub(" ", digits.strip())
    readings = {}
    for mark, pattern in _READINGS.items():
        if digits and (match := pattern.fullmatch(digits)):
            whole = re.sub(r"\D", "", match["whole"]) or "0"
            readings[mark] = Decimal(f"{whole}.{match['fraction'] or ''}")
    return readings


def _decimal_mark(text: str) -> str | None:
    readings = _readings(_split_sign(_EURO.sub(r"\1", text))[1])
    return next(iter(readings)) if len(readings) == 1 else None


def _padding_mark(text: str) -> str | None:
    padded = _PADDED.fullmatch(text)
    return padded[1] if padded else None


def _settle(text: str, readings: dict[str, Decimal], places: int | None, context: Context) -> Decimal:
    """Chooses between the two readings of `1,234` or `1.234`."""
    grouped, fractional = max(readings.values()), min(readings.values())
    if places == 0:
        # Beside 7500.000, as a database writes it, 500.000 need not be half a million.
        if not any(f"{mark}000" in text for mark in context.hints(_padding_mark)):
            return grouped
    elif len(marks := context.hints(_decimal_mark)) == 1:
        return readings[next(iter(marks))]
    # Those who write decimal commas do not separate cells with commas. Money has no third decimal, though.
    elif not marks and context.delimiter == "," and (places is None or "," in text):
        return readings["."]
    raise ValueError(
        f"{quoted(text)} may mean {grouped} or {fractional}: "
        "leave out the thousands separator, or write two or four decimals"
    )


def _parse(text: str, places: int | None, context: Context) -> Decimal:
    negative, digits = _split_sign(text)
    readings = _readings(digits)
    if _EXPONENT.fullmatch(digits):
        value = Decimal(digits.replace(",", "."))
        if places is not None and value >= 10**11:
            raise ValueError(f"{quoted(text)} may have been rounded by a spreadsheet: write all its digits")
    elif not readings:
        raise ValueError(f"{quoted(text)} is not a {'whole ' if places == 0 else ''}number")
    elif len(set(readings.values())) == 1:
        value = next(iter(readings.values()))
    else:
        value = _settle(text, readings, places, context)
    return value.copy_negate() if negative and value else value


def _number(places: int | None, *, signed: bool) -> Kind:
    def parse(cell: Cell, context: Context) -> int | Decimal:
        if isinstance(cell, str) and cell.isascii() and cell.isdigit() and len(cell) <= MAX_DIGITS:
            return int(cell) if places == 0 else Decimal(cell)
        value = cell if isinstance(cell, Decimal) else _parse(cell, places, context)
        if value.adjusted() >= MAX_DIGITS:
            raise ValueError(f"{quoted(cell)} is too large")
        if value < 0 and not signed:
            raise ValueError(f"{quoted(cell)} is negative")
        if places is not None and value != round(value, places):
            cause = f"has more than {places} decimals" if places else "is not a whole number"
            raise ValueError(f"{quoted(cell)} {cause}")
        return int(value) if places == 0 else value

    return parse


WHOLE = _number(0, signed=False)
SIGNED_WHOLE = _number(0, signed=True)
MONEY = _number(2, signed=False)
DECIMAL = _number(None, signed=False)
SIGNED_DECIMAL = _number(None, signed=True)


def _euros(cell: Cell, context: Context) -> Decimal:
    """Money as a spreadsheet's currency and accounting formats save it. The latter's zero is a dash."""
    if isinstance(cell, str):
        bare = _EURO.sub(r"\1", cell)
        cell = "0" if bare in ("-", "–") else bare or cell
    amount: Decimal = MONEY(cell, context)
    return amount


EUROS: Kind = _euros

COUNTS = (WHOLE, SIGNED_WHOLE)
NUMBERS = (*COUNTS, MONEY, DECIMAL, SIGNED_DECIMAL, EUROS)
