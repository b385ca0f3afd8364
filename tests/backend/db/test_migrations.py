from contextlib import closing

import pytest
from sqlalchemy import inspect, text

from backend.db import installation
from backend.db.database import Database
from domain.errors import Invalid


def opened(url):
    database = Database(url, durable=False)
    if database.file:
        database.file.touch()
    return closing(database)


def schema_of(database):
    def described(inspector, table):
        return {
            "columns": [
                (each["name"], repr(each["type"]), each["nullable"], each["default"])
                for each in inspector.get_columns(table)
            ],
            "key": inspector.get_pk_constraint(table)["constrained_columns"],
            "indexes": sorted(
                (
                    each["name"],
                    each["column_names"],
                    each["unique"],
                    [str(option) for option in each.get("dialect_options", {}).values()],
                )
                for each in inspector.get_indexes(table)
            ),
            "unique": inspector.get_unique_constraints(table),
            "foreign": inspector.get_foreign_keys(table),
        }

    with database.reading() as connection:
        inspector = inspect(connection)
        return {table: described(inspector, table) for table in inspector.get_table_names()}


def test_the_migrations_arrive_at_the_schema_that_a_new_installation_gets(world, databases):
    first, *_, last = installation.known_revisions()
    with opened(databases.empty()) as database:
        installation.migrate(database, first)
        with database.writing() as connection:
            connection.execute(text("INSERT INTO revisions VALUES ('kept', 'through the upgrade')"))
            connection.commit()

        installation.upgrade(database)

        assert installation.schema_revision(database) == last
        assert schema_of(database) == schema_of(world.backend.database)
        with database.reading() as connection:
            assert connection.scalar(text("SELECT token FROM revisions")) == "through the upgrade"


def test_no_column_takes_its_value_from_the_database(world):
    """A restore copies rows only, so it would leave a sequence behind."""
    schema = schema_of(world.backend.database)
    assert [
        (table, name) for table in schema for name, _, _, default in schema[table]["columns"] if default
    ] == []


def test_a_schema_from_a_newer_release_is_refused(world):
    with world.backend.writing() as tx:
        tx.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Invalid, match="from a newer Riskdesk"):
        installation.upgrade(world.backend.database)
