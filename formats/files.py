"""Reading and writing a user's file whole."""

from pathlib import Path

from formats.tables.problems import bad_file
from formats.tables.reader import MAX_BYTES
from formats.tables.writer import when_complete


def read_bytes(path: Path) -> bytes:
    try:
        too_large = path.stat().st_size > MAX_BYTES
        with path.open("rb") as stream:
            data = b"" if too_large else stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise bad_file(path, f"cannot be read: {error.strerror}") from None
    if too_large or len(data) > MAX_BYTES:
        raise bad_file(path, "is larger than 200 MB")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    """The file appears only when it is complete."""
    try:
        with when_complete(path.expanduser()) as partial:
            partial.write_bytes(data)
    except OSError as error:
        raise bad_file(path, f"cannot be written: {error.strerror or error}") from None


def first_character(path: Path) -> str:
    """Tells XML (`<`) and JSON (`[`, `{`) from a table, whatever the file is called or encoded in."""
    if not path.is_file():
        return ""
    with path.open("rb") as stream:
        return stream.read(1024).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1].decode("latin-1")
