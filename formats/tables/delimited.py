"""Text files: the encoding, the delimiter and the quoting."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from formats.tables.columns import Column
from formats.tables.header import Grid, find_header
from formats.tables.problems import bad_file

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_GARBLED = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\x80-\xff]{6}|(?:[\x82\x83].){2}")
_DELIMITERS = ",;\t|"
_HEAD = 200_000


def read_delimited(file: str, data: bytes, columns: Sequence[Column]) -> Grid:
    text, encoding = _decode(file, data)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\r\n")
    if not text.strip():
        raise bad_file(file, "is empty")
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: find_header(_peek(text, each), columns).fit)
    header = find_header(_peek(text, delimiter), columns)
    header.check(file)
    ends_mid_line = not text.endswith(("\n", "\r"))
    return Grid(_records(file, text, delimiter), header, delimiter, ends_mid_line, encoding == "cp1252")


def _decode(file: str, data: bytes) -> tuple[str, str]:
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if "\0" not in text:
                return text, encoding
    raise bad_file(file, "is cut off, or is neither xlsx nor text in UTF-8, UTF-16 or Windows-1252")


def is_garbled(cell: str) -> bool:
    """Whether text that was read as Windows-1252 looks like UTF-8, or like another script."""
    return not cell.isascii() and bool(_GARBLED.search(cell.encode("cp1252")))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if even or odd:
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
