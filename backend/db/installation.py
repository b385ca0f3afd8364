"""Creating a database, and bringing an older one up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, column, insert, inspect, select, table, text, update

from backend.db.database import Database
from backend.db.schema import metadata
from backend.db.tables import head, next_log_id
from domain.errors import Invalid

MIGRATIONS = Path(__file__).with_name("migrations")

_version = table("alembic_version", column("version_num"))
# Any number will do. It keeps two servers that start together from both changing the schema.
_SCHEMA_LOCK = 7_475_337


def known_revisions() -> list[str]:
    """From the file names, because loading Alembic is slow and mostly not needed."""
    return sorted(path.name.partition("_")[0] for path in MIGRATIONS.glob("versions/[0-9]*.py"))


def is_empty(database: Database) -> bool:
    if database.file and not database.file.exists():
        return True
    with database.reading() as connection:
        return not inspect(connection).get_table_names()


@contextmanager
def new_schema(database: Database) -> Iterator[Connection | None]:
    """A transaction in which the tables have just been created. None if the database was not empty."""
    if database.file and not database.file.exists():
        # It will hold password hashes.
        database.file.touch(mode=0o600)
    with database.writing() as connection:
        _lock_schema(database, connection)
        if inspect(connection).get_table_names():
            yield None
            return
        _check_encoding(database, connection)
        metadata.create_all(connection, checkfirst=False)
        connection.execute(
            text("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY NOT NULL)")
        )
        connection.execute(insert(_version).values(version_num=known_revisions()[-1]))
        yield connection


def schema_revision(database: Database) -> str:
    if is_empty(database):
        raise Invalid("not_installed", f"{database} is empty. Run `riskdesk init` on it first.")
    with database.reading() as connection:
        if not {"alembic_version", "head", "events"} <= set(inspect(connection).get_table_names()):
            raise Invalid("not_riskdesk", f"{database} is not a Riskdesk database.")
        revision = str(connection.scalar(select(_version)))
    if revision not in known_revisions():
        raise Invalid(
            "newer_schema", f"{database} has schema {revision}, from a newer Riskdesk. Upgrade this one."
        )
    return revision


def upgrade(database: Database) -> None:
    """Makes a database ready to be served, also if it is a backup."""
    if schema_revision(database) != known_revisions()[-1]:
        migrate(database)
    with database.reading() as connection:
        is_backup = connection.scalar(select(head.c.is_backup))
    if is_backup:
        mark_restored(database)


def mark_restored(database: Database) -> None:
    """Gives the log a new ID, which tells its readers that it may lack events that they have seen."""
    with database.writing() as connection:
        log_id, seq = connection.execute(select(head.c.log_id, head.c.seq).with_for_update()).one()
        connection.execute(update(head).values(log_id=next_log_id(log_id, seq), is_backup=None))
        connection.commit()


def migrate(database: Database, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    with database.writing() as connection:
        _lock_schema(database, connection)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, revision)
        connection.commit()


def _check_encoding(database: Database, connection: Connection) -> None:
    # SQL_ASCII stores the bytes that it is given, and we always give it UTF-8.
    encoding = "UTF8" if database.is_sqlite else connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        message = f"{database} has the encoding {encoding}, which cannot hold all text. Create it as UTF8."
        raise Invalid("database_encoding", message)


def _lock_schema(database: Database, connection: Connection) -> None:
    if not database.is_sqlite:
        connection.execute(text(f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})"))
