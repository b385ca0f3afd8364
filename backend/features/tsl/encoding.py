"""Edits as stored JSON: for each subject, a list of rows of values."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from itertools import starmap
from typing import Any

from msgspec import json

from domain.tsl.edits import EDIT_TYPES, Edits


def encode(edits: Edits) -> str:
    return json.encode({subject: rows for subject, rows in vars(edits).items() if rows}).decode()


def decode(texts: Iterable[str], naming: str | None = None) -> Edits:
    """With `naming`, only the edits in which that name occurs."""
    edits = Edits()
    # Equal values of a column become one object. A million definitions then need a quarter of the memory.
    known: dict[tuple[str, int], dict[Any, Any]] = defaultdict(dict)
    for text in texts:
        for subject, rows in json.decode(text).items():
            wanted = rows if naming is None else [row for row in rows if naming in row]
            columns = [
                map(known[subject, place].setdefault, column, column)
                for place, column in enumerate(zip(*wanted, strict=True))
            ]
            getattr(edits, subject).extend(_tuples(EDIT_TYPES[subject], columns))
    return edits


def _tuples(kind: Any, columns: list[Any]) -> Iterable[Any]:
    """The constructor is slow, and is needed only for rows of an earlier release, which may lack fields."""
    rows = zip(*columns, strict=True)
    return (
        map(partial(tuple.__new__, kind), rows) if len(columns) == len(kind._fields) else starmap(kind, rows)
    )
