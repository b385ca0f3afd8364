"""A backup is a SQLite file, whatever database it is of. So it also moves data from one kind to the other."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from sqlalchemy import JSON, Connection, Text, cast, column, inspect, select, table, update

from backend.db import installation
from backend.db.database import Database
from backend.db.schema import metadata
from backend.db.tables import head
from domain.errors import Invalid

T = TypeVar("T")

_JOURNALS = ("-wal", "-journal")


def back_up(source: Database, file: Path, check: Callable[[Database], T]) -> T:
    """Returns what `check` says of the copy. It takes no lock, and the file appears only when it is whole."""
    if file.exists():
        raise Invalid("file_exists", f"{file} exists, and a backup overwrites nothing.")
    if not file.parent.is_dir():
        raise Invalid("no_folder", f"{file.parent} is not a folder.")
    revision = installation.schema_revision(source)
    with _scratch(file.parent) as copy:
        if source.file:
            _copy_file(source.file, copy)
        elif revision == installation.known_revisions()[-1]:
            _copy_tables(source, copy)
        else:
            raise Invalid(
                "older_schema", f"{source} has schema {revision}. Back it up with the release that runs it."
            )
        verdict = check(copy)
        with copy.writing() as connection:
            if "is_backup" in {each["name"] for each in inspect(connection).get_columns(head.name)}:
                connection.execute(update(head).values(is_backup=True))
                connection.commit()
        copy.close()
        _finish(Path(str(copy.file)), file)
    return verdict


def _finish(copy: Path, file: Path) -> None:
    # To read a file in WAL mode, SQLite must create two more beside it, which a read-only folder forbids.
    with closing(sqlite3.connect(copy)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")
    copy.rename(file)
    if os.name == "posix":
        # The new name survives a power cut only once the folder is synced.
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def restore(file: Path, target: Database) -> None:
    """Into an empty database only, whole or not at all. The file itself is left as it is."""
    if not file.is_file():
        raise Invalid("no_file", f"{file} is not a file.")
    with _scratch(None) as copy:
        # `immutable` also opens a file in WAL mode in a read-only folder, but would overlook its journal.
        has_journal = any(file.resolve().with_name(file.resolve().name + end).exists() for end in _JOURNALS)
        _copy_file(file, copy, "mode=ro" if has_journal else "immutable=1")
        try:
            installation.schema_revision(copy)
        except Invalid as error:
            raise Invalid(error.code, error.message.replace(str(copy), str(file))) from None
        installation.migrate(copy)
        installation.mark_restored(copy)
        _copy_tables(copy, target)


@contextmanager
def _scratch(within: Path | None) -> Iterator[Database]:
    with TemporaryDirectory(dir=within, prefix=".riskdesk-") as folder:
        path = Path(folder, "copy.db")
        path.touch(mode=0o600)
        with closing(Database(f"sqlite:///{path}")) as database:
            yield database


def _copy_file(source: Path, target: Database, options: str = "mode=rw") -> None:
    try:
        with (
            closing(sqlite3.connect(f"{source.absolute().as_uri()}?{options}", uri=True)) as original,
            closing(sqlite3.connect(str(target.file))) as copy,
        ):
            original.backup(copy)
    except sqlite3.Error as error:
        raise Invalid("copy_failed", f"{source} could not be copied: {error}") from None


def _copy_tables(source: Database, target: Database) -> None:
    with source.reading() as reader, installation.new_schema(target) as writer:
        if writer is None:
            raise Invalid("not_empty", f"{target} is not empty, and a restore overwrites nothing.")
        _copy_rows(reader, writer)
        writer.commit()


def _copy_rows(reader: Connection, writer: Connection) -> None:
    assert "requests" in metadata.tables, "the features, which declare most tables, are not loaded"
    for each in metadata.sorted_tables:
        # JSON goes as text, untouched, which also keeps a missing value apart from a JSON null.
        is_json = {part.name: isinstance(part.type, JSON) for part in each.c}
        read = select(*(cast(part, Text).label(part.name) if is_json[part.name] else part for part in each.c))
        write = table(
            each.name, *(column(part.name, None if is_json[part.name] else part.type) for part in each.c)
        )
        for rows in reader.execute(read.execution_options(yield_per=5_000)).mappings().partitions():
            writer.execute(write.insert(), [dict(row) for row in rows])
