from contextlib import closing

from backend.db.database import Database


def test_the_log_of_sqlite_grows_until_a_checkpoint_and_then_starts_again(sqlite, monkeypatch):
    monkeypatch.setattr("backend.db.database.LONG_LOG_PAGES", 100)
    with closing(Database(sqlite.fresh(), durable=False)) as database:
        log = database.file.with_name(f"{database.file.name}-wal")

        def size_after_writing_10_mb(table):
            with database.writing() as connection:
                connection.exec_driver_sql(f"CREATE TABLE {table} AS SELECT zeroblob(10000000)")
                connection.commit()
            return round(log.stat().st_size, -7)

        assert size_after_writing_10_mb("first") == 10_000_000
        assert size_after_writing_10_mb("second") == 20_000_000
        database.checkpoint()
        assert size_after_writing_10_mb("third") == 20_000_000
