"""Data goes to standard output, and messages to standard error."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from itertools import chain, islice
from typing import Annotated, Any

import typer
from pydantic import BaseModel
from pydantic_core import to_json

from domain.calendar import FRANKFURT
from domain.money import money
from widgets.text import safe


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the data.")
]
Item = BaseModel | Mapping[str, Any]

# A table takes its column widths from this many rows, so that any number can stream.
MEASURED_ROWS = 1_000
# Numbers that are typed back into a verb, and so are not grouped.
_REFERENCES = ("seq", "stop", "version")


def say(message: str) -> None:
    print("\n".join(safe(line) for line in message.split("\n")), file=sys.stderr)


def warn(*texts: str) -> None:
    for text in texts:
        say(f"Warning: {text}")


def print_json(value: Any) -> None:
    """Money is written as a decimal string."""
    print(as_json(value))


def as_json(value: Any) -> str:
    return to_json(_without_exponents(value)).decode()


def print_items(items: Iterable[Item], columns: Sequence[str], format: Format, **beside: Any) -> None:
    """Print items as they come. A table and CSV have only `columns`; JSON has all fields, and `beside`."""
    if format == Format.JSON:
        print_json_items(map(as_json, items), beside)
        return
    rows = ([_field(item, column) for column in columns] for item in items)
    if format == Format.CSV:
        from formats.tables import write_table

        write_table(sys.stdout, columns, rows)
    else:
        _print_table(columns, rows)


def print_json_items(encoded: Iterable[str], beside: Mapping[str, Any]) -> None:
    """Each of `encoded` is an item as JSON, or several with commas between them."""
    sys.stdout.write('{"items":[')
    for index, text in enumerate(encoded):
        sys.stdout.write(f"{',' if index else ''}\n{text}")
    print("]" + "".join(f",{as_json(name)}:{as_json(value)}" for name, value in beside.items()) + "}")


def print_secrets(secrets: Mapping[str, str], format: Format) -> None:
    say("These are shown only once. A password, unlike a feed's token, must be changed at the first login.")
    print_items(
        [{"user": user, "secret": secret} for user, secret in secrets.items()], ["user", "secret"], format
    )


def _field(item: Item, column: str) -> Any:
    value = item.get(column) if isinstance(item, Mapping) else getattr(item, column)
    if isinstance(value, Mapping):
        return " ".join(f"{name}={each}" for name, each in value.items())
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else value


def _print_table(columns: Sequence[str], rows: Iterable[list[Any]]) -> None:
    rows = iter(rows)
    first = list(islice(rows, MEASURED_ROWS))
    measured = [[row[index] for row in first] for index in range(len(columns))]
    widths = [
        max([len(name), *(len(as_text(value)) for value in values)])
        for name, values in zip(columns, measured, strict=True)
    ]
    numeric = [any(type(value) in (int, float, Decimal) for value in values) for values in measured]
    writers = [_as_reference if name in _REFERENCES else as_text for name in columns]
    for row in chain([[name.upper() for name in columns]], first, rows):
        texts = (write(value) for write, value in zip(writers, row, strict=True))
        cells = zip(texts, widths, numeric, strict=True)
        print(
            "  ".join(
                text.rjust(width) if right else text.ljust(width) for text, width, right in cells
            ).rstrip()
        )


def _as_reference(value: Any) -> str:
    return str(value) if type(value) is int else as_text(value)


def as_text(value: Any) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return "yes" if value else "no"
        case Decimal() if value.as_tuple().exponent not in (0, -1, -2):
            return f"{value:,f}"
        case int() | Decimal():
            return money(value)
        case datetime():
            return f"{value.astimezone(FRANKFURT):%Y-%m-%d %H:%M:%S}"
        case _:
            return safe(str(value))


def _without_exponents(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, dict):
        return {name: _without_exponents(each) for name, each in value.items()}
    return [_without_exponents(each) for each in value] if isinstance(value, list) else value
