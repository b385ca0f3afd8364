"""The figures in a folder that may hold a firm's other files too."""

from collections.abc import Callable
from pathlib import Path

from formats.figures.reader import TABLE_SUFFIXES, files_ending, prisma_files, read_figures
from formats.figures.watch import Watch
from formats.folder.contents import Contents, contents_of
from formats.member_figures import Book, Options


def watch_figures(path: Path, options: Options) -> Watch:
    return Watch(path.expanduser(), options, _read_unless_something_else)


def is_figures(source: Path, file_is_figures: Callable[[Path], bool]) -> bool:
    """Whether a source of a `Watch`, which is a file or a folder, is a snapshot of figures."""
    if not source.is_dir():
        return file_is_figures(source)
    if prisma_files(source):
        return True
    if reports := files_ending(source, ".xml"):
        return any(map(file_is_figures, reports))
    return all(map(file_is_figures, files_ending(source, *TABLE_SUFFIXES)))


def _read_unless_something_else(source: Path, options: Options) -> Book | None:
    """A file that is not recognised is read too, so that the reader says what it lacks."""
    wanted = is_figures(source, lambda file: contents_of(file) in (Contents.FIGURES, None))
    return read_figures(source, options) if wanted else None
