import shutil
import sqlite3
from contextlib import closing

import pytest

from backend.core.audit import verify
from backend.db.backup import back_up, restore
from backend.db.database import Database
from tests.support.arp import set_limit

pytestmark = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


def restored_head(file, sqlite):
    with closing(Database(sqlite.empty(), durable=False)) as database:
        restore(file, database)
        return verify(database)


@pytest.mark.parametrize("mode", [None, "WAL"], ids=["as written", "as earlier releases wrote it"])
def test_a_restore_needs_no_right_to_write_beside_the_backup(world, tmp_path, sqlite, mode):
    folder = tmp_path / "100% read-only?"
    folder.mkdir()
    verdict = back_up(world.backend.database, folder / "backup.db", verify)
    with closing(sqlite3.connect(folder / "backup.db")) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        if mode:
            connection.execute(f"PRAGMA journal_mode = {mode}")
    folder.chmod(0o500)
    # Root ignores that, but any file that it made or deleted there would change the folder's time.
    untouched = folder.stat().st_mtime_ns, (folder / "backup.db").read_bytes()

    assert restored_head(folder / "backup.db", sqlite) == verdict
    assert (folder.stat().st_mtime_ns, (folder / "backup.db").read_bytes()) == untouched
    folder.chmod(0o700)


def test_checking_a_backup_leaves_it_as_it_is(world, tmp_path):
    back_up(world.backend.database, tmp_path / "backup.db", verify)
    before = (tmp_path / "backup.db").read_bytes()
    with closing(Database(f"sqlite:///{tmp_path}/backup.db")) as database:
        assert verify(database).intact
    assert (tmp_path / "backup.db").read_bytes() == before


async def test_a_copy_of_a_running_database_is_restored_with_its_journal(world, tmp_path, sqlite):
    await set_limit(world)
    for end in ("", "-wal"):
        shutil.copy(f"{world.backend.database.file}{end}", f"{tmp_path}/copy.db{end}")
    assert restored_head(tmp_path / "copy.db", sqlite) == verify(world.backend.database)
