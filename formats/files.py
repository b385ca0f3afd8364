"""Writes a whole file, and tells XML and JSON files from tables."""

from pathlib import Path

from formats.tables.writer import when_complete


def write_bytes(path: Path, data: bytes) -> None:
    """The file appears only when it is complete."""
    with when_complete(path) as partial:
        partial.write_bytes(data)


def first_character(path: Path) -> str:
    """Tells XML (`<`) and JSON (`[`, `{`) from a table, whatever the file is called or encoded in."""
    if not path.is_file():
        return ""
    with path.open("rb") as stream:
        return stream.read(1024).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1].decode("latin-1")
