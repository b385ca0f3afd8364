"""A fresh copy of the `large` scenario, which is slow to seed and quick to copy."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy.schema import CreateTable

from backend.db.backup import restore
from backend.db.database import Database
from backend.db.installation import known_revisions
from backend.db.schema import metadata
from backend.demo.scenarios import find_scenario, install_scenario
from backend.wiring import create_backend, registry

SEEDS = Path(__file__).parents[1] / "backend" / "demo"


def large_database(folder: Path) -> str:
    """The URL of a copy in `folder`. The original is kept while day, schema and seeds stay the same."""
    scenario = find_scenario("large")
    made_from = [
        str(datetime.now(UTC).date()),
        *known_revisions(),
        *(str(CreateTable(table)) for table in metadata.sorted_tables),
        *(path.read_text() for path in sorted(SEEDS.rglob("*.py"))),
    ]
    original = Path(
        tempfile.gettempdir(), f"riskdesk-large-{hashlib.sha256(str(made_from).encode()).hexdigest()[:12]}.db"
    )
    copy = folder / "large.db"
    if original.exists():
        shutil.copy(original, copy)
    else:
        database = Database(f"sqlite:///{copy}", durable=False)
        install_scenario(create_backend(database), scenario, seed=1)
        database.close()
        Path(shutil.copy(copy, original.with_suffix(f".{folder.name}"))).replace(original)
    # Or else the server's first checkpoint would wait for the whole copy to reach the disk.
    os.sync()
    return f"sqlite:///{copy}"


@contextmanager
def on_postgres(folder: Path) -> Iterator[str]:
    """The URL of a PostgreSQL of its own, into which the copy in `folder` has been restored."""
    from tests.support.postgres import PostgresServer

    postgres = PostgresServer(durable=True)
    try:
        url = postgres.empty()
        registry()  # Declares the features' tables.
        restore(folder / "large.db", Database(url))
        postgres.run("VACUUM ANALYZE", Database(url).url.database)
        postgres.run("CHECKPOINT")
        yield url
    finally:
        postgres.stop()
