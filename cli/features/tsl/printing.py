"""Prints rows as they come, from files or from a server, in constant memory."""

import sys
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from api_client.tsl import TslApi, pages
from cli.shared.output import Format, say
from cli.shared.remote import connected
from cli.shared.tables import print_rows, write_rows
from domain.base import Model
from domain.errors import Invalid
from domain.money import counted
from domain.tsl.book import Book
from domain.tsl.edits import Subject
from domain.tsl.queries import Window
from domain.tsl.views import EditView, Page
from domain.tsl.wording import limit_words

Ask = Callable[[TslApi, Any], Awaitable[Page[Any]]]

# In these columns None means unlimited, which a table prints as a word.
_LIMITS = {"limit", "before", "after", "new_limit"}


@dataclass
class Printer:
    format: Format
    output: Path | None = None

    def rows(self, columns: Sequence[str], rows: Iterable[Sequence[Any]], **beside: Any) -> None:
        if self.output:
            write_rows(self.output, columns, rows)
            say(f"Wrote {self.output}.")
        elif self.format == Format.TABLE and any("decided" in name for name in columns):
            print_rows(columns, (_spelled_out(columns, row) for row in rows), self.format)
        else:
            print_rows(columns, rows, self.format, **beside)

    def from_server(
        self,
        profile: str | None,
        url: str | None,
        view: type[Model],
        ask: Ask,
        query: Window,
        columns: Sequence[str] = (),
    ) -> None:
        """`ask` gives pages of `view`s, or of tuples of their values."""
        columns = columns or list(view.model_fields)
        values = attrgetter(*columns)

        with connected(profile, url) as (client, run):
            source = pages(partial(ask, TslApi(client)), query)

            def rows(page: Page[Any] | None) -> Iterator[Sequence[Any]]:
                while page:
                    yield from (each if type(each) is tuple else values(each) for each in page.items)
                    if self.output and sys.stderr.isatty():
                        print(f"{page.offset:,} of {counted(page.total, 'row')}", end="\r", file=sys.stderr)
                    page = run(anext(source, None))

            # The first page comes before any output, so that a refusal leaves none.
            self.rows(columns, rows(run(anext(source))))

    def edits(self, profile: str | None, url: str | None, ask: Ask) -> None:
        columns = () if self.format == Format.JSON else ("subject", "text")
        self.from_server(profile, url, EditView, ask, Window(), columns)


def _spelled_out(columns: Sequence[str], row: Sequence[Any]) -> list[Any]:
    cells = zip(columns, row, strict=True)
    return [limit_words(value) if name in _LIMITS and not value else value for name, value in cells]


def book_from(paths: Mapping[Subject, Path], *needed: Subject) -> Book:
    from formats.tsl.files import read_book

    if missing := [f"--{subject}" for subject in needed if subject not in paths]:
        raise Invalid("missing_file", f"To work from files, give {' and '.join(missing)} too.")
    return read_book(paths)
