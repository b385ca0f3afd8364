"""Parsers for the values of options."""

from collections.abc import Callable, Sequence
from typing import Any

import typer

from domain.errors import Invalid


def typed(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """An option's parser that passes on why a value is wrong."""

    def parser(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise typer.BadParameter(f"{text}: {error}") from None

    return parser


def named_values(option: str, texts: Sequence[str] | None, parse: Callable[[str], Any]) -> dict[str, Any]:
    """The values of an option that is repeated as `NAME=VALUE`."""
    values = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.rpartition("="))
        try:
            if not (name and equals) or name in values:
                raise ValueError("write NAME=VALUE, and each name once")
            values[name] = parse(value)
        except ValueError as error:
            raise Invalid("bad_option", f"{option} {text}: {error}") from None
    return values
