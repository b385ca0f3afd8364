"""Text files: the encoding, the delimiter and the quoting."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from formats.tables.columns import Column
from formats.tables.header import ROWS_SEARCHED, Grid, find_header
from formats.tables.problems import Problem, bad_file

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_GARBLED = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\x80-\xff]{6}|(?:[\x82\x83].){2}")
_SPLIT_NUMBER = re.compile(r"-?\d{1,3},\d{3}(\.\d+)?")
_DELIMITERS = ",;\t|"
_HEAD = 200_000


def read_delimited(file: str, data: bytes, columns: Sequence[Column], long_rows: bool) -> Grid:
    text, encoding, delimiters = _text_of(file, data)
    headers = {each: find_header(_peek(text, each), columns) for each in delimiters}
    delimiter, header = max(headers.items(), key=lambda each: each[1].fit)
    header.check(file, header.index + 1)
    places = {name: place for name, (place,) in header.places.items()}
    grid = Grid(header, places, [], [], delimiter=delimiter, encoding_is_a_guess=encoding == "cp1252")
    _fill(grid, file, _records(file, text, delimiter), long_rows, not text.endswith(("\n", "\r")))
    blank = (place for place, cell in enumerate(header.cells) if not str(cell).strip())
    unnamed = [place for place in blank if any(any(row[place : place + 1]) for row in grid.records)]
    return replace(grid, unnamed=unnamed)


def first_rows(file: str, data: bytes) -> list[list[list[str]]]:
    """The first rows, as each delimiter would split them."""
    text, _, delimiters = _text_of(file, data)
    return [list(islice(_peek(text, each), ROWS_SEARCHED)) for each in delimiters]


def _text_of(file: str, data: bytes) -> tuple[str, str, str]:
    """The text, its encoding, and the delimiters that it may have."""
    text, encoding = _decode(file, data)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\r\n")
    if not text.strip():
        raise bad_file(file, "is empty")
    if declared := _SEP_LINE.match(text):
        return text[declared.end() :], encoding, declared[1]
    return text, encoding, _DELIMITERS


def _fill(grid: Grid, file: str, records: list[list[str]], long_rows: bool, ends_mid_line: bool) -> None:
    """Adds the rows below the header that hold something, each at least as long as it."""
    header = grid.header.cells
    width = max(place for place, cell in enumerate(header, 1) if str(cell).strip())
    if grid.delimiter == "," and width - 1 in grid.places.values():
        long_rows = False  # The cells beyond may be the rest of the last value.
    short = []
    for number, record in enumerate(records[grid.header.index + 1 :], grid.header.index + 2):
        if record == header or not (record and (record[0].strip() or "".join(record).strip())):
            continue
        if len(record) < width:
            short.append(number)
            record = [*record, *[""] * (width - len(record))]
        elif len(record) > width and not long_rows and (cause := _overflow(record, width, grid)):
            grid.problems.append(Problem(file, number, None, cause))
            continue
        grid.numbers.append(number)
        grid.records.append(record)
    if ends_mid_line and short == [len(records)]:
        grid.records.pop()
        cause = "has too few cells and no line end: the file seems cut off"
        grid.problems.append(Problem(file, grid.numbers.pop(), None, cause))


def _overflow(record: list[str], width: int, grid: Grid) -> str | None:
    named = len(grid.header.cells)
    if grid.delimiter == "," and (len(record) > named or any(record[width:])):
        for left, right in pairwise(record):
            if _SPLIT_NUMBER.fullmatch(number := f"{left},{right}".strip()):
                return f"has more cells than the header: if {number} is one number, put it in quotes"
    if "".join(record[named:]).strip():
        return f"has {len(record)} cells, but the header has {named}: quote a cell that holds the delimiter"
    return None


def _decode(file: str, data: bytes) -> tuple[str, str]:
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if "\0" not in text:
                return text, encoding
    if b"\0" in data and _encodings(data)[0] == "utf-8":
        raise bad_file(
            file,
            "holds a NUL character, so it is not plain text",
            data.count(b"\n", 0, data.index(b"\0")) + 1,
        )
    raise bad_file(file, "is cut off, or is neither xlsx nor text in UTF-8, UTF-16 or Windows-1252")


def is_garbled(cell: str) -> bool:
    """Whether text that was read as Windows-1252 looks like UTF-8, or like another script."""
    return not cell.isascii() and bool(_GARBLED.search(cell.encode("cp1252")))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    # A stray NUL is no sign of UTF-16, in which every delimiter and digit has one.
    if max(even, odd) * 20 > len(data[:400]):
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", "cp1252"]


def _reader(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)


def _peek(text: str, delimiter: str) -> Iterator[list[str]]:
    with suppress(csv.Error):
        yield from _reader(text[:_HEAD], delimiter, strict=False)


def _records(file: str, text: str, delimiter: str) -> list[list[str]]:
    # Strict, because a stray quotation mark would otherwise swallow the rows after it.
    with suppress(csv.Error):
        return list(_reader(text, delimiter, strict=True))
    unpadded = re.sub(rf'" +(?={re.escape(delimiter)}|[\r\n]|$)', '"', text)
    records: list[list[str]] = []
    try:
        records.extend(_reader(unpadded, delimiter, strict=True))
    except csv.Error as error:
        cause = "a quotation mark is out of place or never closed"
        if "field limit" in str(error):
            cause = f"a cell is too long, or {cause}"
        raise bad_file(file, cause, len(records) + 1) from None
    return records
