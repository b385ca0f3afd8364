"""Noticing new snapshots in a folder."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from formats.figures.apart import Read, read_apart
from formats.figures.reader import TABLE_SUFFIXES, files_ending, prisma_files, read_figures
from formats.member_figures import Book, Options
from formats.tables import TableError
from formats.tables.problems import bad_file

# Each file's name, size and time of change.
Fingerprint = tuple[tuple[str, int, int], ...]

# A larger source is parsed in a process of its own.
READ_APART_BYTES = 32_000


class Found(NamedTuple):
    # Newest first, so that outdated figures cannot cause a breach.
    snapshots: list[tuple[Path, Book]]
    errors: dict[Path, TableError]
    # The sources that hold something other than figures.
    passed_over: list[Path]

    def among(self, sources: set[Path]) -> "Found":
        return Found(
            [each for each in self.snapshots if each[0] in sources],
            {source: error for source, error in self.errors.items() if source in sources},
            [source for source in self.passed_over if source in sources],
        )


class Watch:
    """Watches sources: a file, the folder's Prisma or FIXML files together, a table in it, or a subfolder.

    A source is read once it is unchanged between two calls of `look`, and again after each change.
    """

    def __init__(self, path: Path, options: Options, read: Read = read_figures) -> None:
        """`read` gives None for a source that is to be passed over."""
        self.path, self._options, self._read = path, options, read
        self._first_look = self._fingerprints()
        self._last_look: dict[Path, Fingerprint] = {}
        self._done: dict[Path, Fingerprint] = {}

    def look(self) -> Found:
        """What is new or changed. Each source is offered again until it is marked `done`."""
        earlier, self._last_look = self._last_look, self._fingerprints()
        self._done = {source: seen for source, seen in self._done.items() if source in self._last_look}
        ready = [
            source
            for source, seen in self._last_look.items()
            if earlier.get(source) == seen != self._done.get(source)
        ]
        found = self._read_each(ready, self._read_without_delaying_others)
        afterwards = self._fingerprints() if ready else {}
        return found.among({each for each in ready if self._last_look[each] == afterwards.get(each)})

    def read_present(self, read: Callable[[Path], Book | None]) -> Found:
        """Reads what is there now with `read`, so that `look` offers only what changes later."""
        self._last_look = self._fingerprints()
        self._done = dict(self._last_look)
        return self._read_each(list(self._last_look), read)

    def done(self, source: Path) -> None:
        self._done[source] = self._last_look[source]

    def is_as_at_the_start(self, source: Path) -> bool:
        return self._last_look[source] == self._first_look.get(source)

    def _read_each(self, sources: list[Path], read: Callable[[Path], Book | None]) -> Found:
        found = Found([], {}, [])
        for source in sources:
            try:
                if book := read(source):
                    changed = max(nanoseconds for _, _, nanoseconds in self._last_look[source])
                    book.taken_at = book.taken_at or datetime.fromtimestamp(changed / 1e9, UTC)
                    found.snapshots.append((source, book))
                else:
                    found.passed_over.append(source)
            except TableError as error:
                found.errors[source] = error
            except OSError as error:
                found.errors[source] = bad_file(source, f"cannot be read: {error.strerror}")
        found.snapshots.sort(key=lambda each: (each[1].taken_at, each[1].number), reverse=True)
        return found

    def _read_without_delaying_others(self, source: Path) -> Book | None:
        if sum(size for _, size, _ in self._last_look[source]) > READ_APART_BYTES:
            return read_apart(self._read, source, self._options)
        return self._read(source, self._options)

    def _fingerprints(self) -> dict[Path, Fingerprint]:
        found = {}
        with suppress(OSError):
            for source, files in self._sources():
                with suppress(OSError):
                    stats = [(file.name, file.stat()) for file in files]
                    found[source] = tuple((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats)
        return {source: seen for source, seen in found.items() if seen}

    def _sources(self) -> Iterator[tuple[Path, list[Path]]]:
        if not self.path.is_dir():
            yield self.path, [self.path]
            return
        yield self.path, _together(self.path)
        yield from ((table, [table]) for table in files_ending(self.path, *TABLE_SUFFIXES))
        for folder in self.path.iterdir():
            with suppress(OSError):
                if folder.is_dir() and not folder.name.startswith("."):
                    yield folder, _together(folder) or files_ending(folder, *TABLE_SUFFIXES)


def _together(folder: Path) -> list[Path]:
    return prisma_files(folder) or files_ending(folder, ".xml")
