"""Noticing new snapshots in a folder."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from formats.figures.reader import TABLE_SUFFIXES, files_ending, prisma_files, read_figures
from formats.member_figures import Book, Options
from formats.tables import TableError

# Each file's name, size and time of change.
Fingerprint = tuple[tuple[str, int, int], ...]


class Watch:
    """Watches sources: a file, the folder's Prisma or FIXML files together, a table in it, or a subfolder.

    A source is read once it is unchanged between two calls of `look`, and again after each change.
    """

    def __init__(self, path: Path, options: Options) -> None:
        self._path, self._options = path, options
        self._last_look: dict[Path, Fingerprint] = {}
        self._done: dict[Path, Fingerprint] = {}

    def look(self) -> tuple[list[tuple[Path, Book]], list[TableError]]:
        """The new snapshots, newest first, so that outdated figures cannot cause a breach.

        Each is offered again until it is marked `done`. A broken one is reported once.
        """
        earlier, self._last_look = self._last_look, self._fingerprints()
        self._done = {source: seen for source, seen in self._done.items() if source in self._last_look}
        books, errors = {}, {}
        for source, seen in self._last_look.items():
            if seen == earlier.get(source) and seen != self._done.get(source):
                try:
                    books[source] = self._read(source, seen)
                except TableError as error:
                    errors[source] = error
                except OSError:
                    continue  # It was moved away meanwhile.
        afterwards = self._fingerprints() if books or errors else {}
        steady = [source for source, seen in self._last_look.items() if seen == afterwards.get(source)]
        for source in errors.keys() & steady:
            self.done(source)
        found = [(source, books[source]) for source in steady if source in books]
        found.sort(key=lambda each: (each[1].taken_at, each[1].number), reverse=True)
        return found, [errors[source] for source in steady if source in errors]

    def done(self, source: Path) -> None:
        self._done[source] = self._last_look[source]

    def _read(self, source: Path, seen: Fingerprint) -> Book:
        book = read_figures(source, self._options)
        book.taken_at = book.taken_at or datetime.fromtimestamp(max(file[2] for file in seen) / 1e9, UTC)
        return book

    def _fingerprints(self) -> dict[Path, Fingerprint]:
        found = {}
        with suppress(OSError):
            for source, files in self._sources():
                with suppress(OSError):
                    stats = [(file.name, file.stat()) for file in files]
                    found[source] = tuple((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats)
        return {source: seen for source, seen in found.items() if seen}

    def _sources(self) -> Iterator[tuple[Path, list[Path]]]:
        if not self._path.is_dir():
            yield self._path, [self._path]
            return
        yield self._path, _together(self._path)
        yield from ((table, [table]) for table in files_ending(self._path, *TABLE_SUFFIXES))
        for folder in self._path.iterdir():
            with suppress(OSError):
                if folder.is_dir() and not folder.name.startswith("."):
                    yield folder, _together(folder) or files_ending(folder, *TABLE_SUFFIXES)


def _together(folder: Path) -> list[Path]:
    return prisma_files(folder) or files_ending(folder, ".xml")
