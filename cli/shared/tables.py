"""Prints long tables of text and whole numbers, a batch at a time."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from cli.shared.output import Format, print_items, print_json_items

_BATCH = 2_000

Rows = Iterable[Sequence[Any]]


def print_rows(columns: Sequence[str], rows: Rows, format: Format, **beside: Any) -> None:
    """Gives what `print_items` gives, several times faster. The rows must hold no money."""
    if format == Format.CSV:
        write_rows(None, columns, rows)
    elif format == Format.JSON:
        batches = ([to_json(dict(zip(columns, row))) for row in batch] for batch in _batches(rows))  # noqa: B905
        print_json_items((b",\n".join(batch).decode() for batch in batches), beside)
    else:
        print_items((dict(zip(columns, row, strict=True)) for row in rows), columns, format)


def write_rows(path: Path | None, columns: Sequence[str], rows: Rows) -> None:
    """To a CSV or xlsx file, or as CSV to standard output."""
    from formats.tables import table_writer

    with table_writer(path or sys.stdout, columns) as write:
        for batch in _batches(rows):
            write(batch)


def _batches(rows: Rows) -> Iterator[list[Sequence[Any]]]:
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH)):
        yield batch
