"""Turns a table's rows into models, so that a model's own rules are reported with row and column too."""

from collections.abc import Iterable
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from domain.base import field_problems
from formats.tables import Row, Table

M = TypeVar("M", bound=BaseModel)


def records(table: Table, model: type[M], rows: Iterable[Row]) -> list[tuple[Row, M]]:
    """The rows that make a valid `model`, each with it. The others are refused."""
    fields = [field.alias or name for name, field in model.model_fields.items()]
    valid = []
    for row in rows:
        try:
            valid.append((row, model.model_validate({name: row[name] for name in fields if name in row})))
        except ValidationError as error:
            for field, rule in field_problems(error):
                table.refuse(row, field or None, rule)
    return valid
