"""Prints rows as they come, from files or from a server, in constant memory."""

import sys
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from api_client.tsl import TslApi, pages
from console.cli.output import Format, print_items, say
from console.cli.remote import connected
from domain.base import Model
from domain.errors import Invalid
from domain.money import counted
from domain.tsl.book import Book
from domain.tsl.edits import Subject
from domain.tsl.queries import Window
from domain.tsl.views import EditView, Page

Ask = Callable[[TslApi, Any], Awaitable[Page[Any]]]

# The columns in which nothing means unlimited, which a table spells out.
_LIMITS = {"limit", "before", "after", "new_limit"}


@dataclass
class Printer:
    format: Format
    output: Path | None = None

    def rows(self, columns: Sequence[str], rows: Iterable[Sequence[Any]], **beside: Any) -> None:
        from formats.tables import write_table

        if self.output or self.format == Format.CSV:
            write_table(self.output or sys.stdout, columns, rows)
            if self.output:
                say(f"Wrote {self.output}.")
            return
        items = (dict(zip(columns, row, strict=True)) for row in rows)
        if self.format == Format.TABLE and "decided" in "".join(columns):
            items = (_spelled_out(item) for item in items)
        print_items(items, columns, self.format, **beside)

    def from_server(
        self,
        profile: str | None,
        url: str | None,
        view: type[Model],
        ask: Ask,
        query: Window,
        columns: Sequence[str] = (),
    ) -> None:
        columns = columns or list(view.model_fields)

        with connected(profile, url) as (client, run):
            source = pages(partial(ask, TslApi(client)), query)

            def rows(page: Page[Any] | None) -> Iterator[Sequence[Any]]:
                while page:
                    yield from map(attrgetter(*columns), page.items)
                    if self.output and sys.stderr.isatty():
                        print(f"{page.offset:,} of {counted(page.total, 'row')}", end="\r", file=sys.stderr)
                    page = run(anext(source, None))

            # The first page comes before any output, so that a refusal leaves none.
            self.rows(columns, rows(run(anext(source))))

    def edits(self, profile: str | None, url: str | None, ask: Ask) -> None:
        columns = () if self.format == Format.JSON else ("subject", "text")
        self.from_server(profile, url, EditView, ask, Window(), columns)


def _spelled_out(item: dict[str, Any]) -> dict[str, Any]:
    for name in _LIMITS.intersection(item):
        item[name] = {None: "no limit", 0: "blocked (0)"}.get(item[name], item[name])
    return item


def book_from(paths: Mapping[Subject, Path], *needed: Subject) -> Book:
    from formats.tsl.files import read_book

    if missing := [f"--{subject}" for subject in needed if subject not in paths]:
        raise Invalid("missing_file", f"To work from files, give {' and '.join(missing)} too.")
    return read_book(paths)
