"""Finds out what a file or folder of figures is, and reads it."""

from pathlib import Path

from formats.figures.table import read_figure_table
from formats.files import first_character
from formats.fixml.margin import read_margin_reports
from formats.member_figures import Book, Options
from formats.prisma.figures import read_prisma
from formats.prisma.files import ACCOUNTS, COMPONENTS, POOLS
from formats.reading import collected_warnings
from formats.tables.problems import bad_file

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


def read_figures(path: Path, options: Options | None = None) -> Book:
    """A folder holds one snapshot: Prisma's files, else any number of FIXML files, else one table."""
    with collected_warnings() as warnings:
        book = _read(path.expanduser(), options or Options())
    book.warnings[:0] = warnings
    return book


def _read(path: Path, options: Options) -> Book:
    if not path.is_dir():
        return _read_file(path, options)
    if prisma_files(path):
        return read_prisma(path, options)
    if reports := files_ending(path, ".xml"):
        return read_margin_reports(reports, options)
    tables = files_ending(path, *TABLE_SUFFIXES)
    if len(tables) > 1:
        raise bad_file(path, f"holds {len(tables)} tables: name the one to read")
    if not tables:
        raise bad_file(path, f"holds no {ACCOUNTS}, no FIXML file and no table")
    return read_figure_table(tables[0], options)


def _read_file(path: Path, options: Options) -> Book:
    match first_character(path):
        case "<":
            return read_margin_reports([path], options)
        case "[" | "{":
            raise bad_file(path, "is JSON: Prisma's files are read together, so name their folder")
        case _:
            return read_figure_table(path, options)


def prisma_files(folder: Path) -> list[Path]:
    return [folder / name for name in (ACCOUNTS, COMPONENTS, POOLS) if (folder / name).exists()]


def files_ending(folder: Path, *suffixes: str) -> list[Path]:
    """Without hidden files and Excel's lock files."""
    found = (path for path in folder.iterdir() if path.suffix.lower() in suffixes and path.is_file())
    return sorted(path for path in found if not path.name.startswith((".", "~$")))
