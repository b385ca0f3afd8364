import pytest
from sqlalchemy import select, text

from backend.core import hash_chain
from backend.core.audit import Anchor, verify
from backend.db.backup import back_up, restore
from backend.db.database import Database
from backend.db.schema import metadata
from backend.db.tables import events
from domain.errors import Invalid
from tests.support.arp import set_limit
from tests.support.world import World


def verdict(world, anchor=None):
    return verify(world.backend.database, anchor)


def tamper(world, *statements):
    with world.backend.database.writing() as connection:
        for statement in statements:
            connection.execute(text(statement))
        connection.commit()


def rehash(world):
    """What a forger with access to the database would do next."""
    with world.backend.reading() as session:
        rows = session.rows(text(f"SELECT {', '.join(events.c.keys())} FROM events ORDER BY seq"))
    previous = hash_chain.GENESIS
    for *values, _ in rows:
        previous = hash_chain.link(previous, values)
        tamper(world, f"UPDATE events SET hash = '{previous}' WHERE seq = {values[0]}")
    tamper(world, f"UPDATE head SET seq = {len(rows)}, hash = '{previous}'")


async def test_a_change_to_any_column_names_its_event(world):
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Grüße 🙂 \\ ' \"")
    last = verdict(world).seq
    assert verdict(world).intact
    # From the newest down, so that each change is the first in the log.
    for seq, column in zip(range(last, 0, -1), events.c.keys()[1:], strict=False):
        tamper(world, f"UPDATE events SET {column} = '7' WHERE seq = {seq}")
        assert (column, verdict(world).first_bad) == (column, seq)
    assert column == "hash"


async def test_a_removed_event_is_named_also_at_the_end(world):
    last = verdict(world).seq
    tamper(world, f"DELETE FROM events WHERE seq = {last}")
    assert verdict(world).message == f"Event {last} and all after it were removed."
    tamper(world, "DELETE FROM events WHERE seq = 2")
    assert verdict(world).message == "Event 2 was removed."


@pytest.mark.parametrize(
    "forgery", ["UPDATE events SET text = 'x' WHERE seq = 3", "DELETE FROM events WHERE seq > 3"]
)
async def test_a_rewritten_or_shortened_chain_shows_against_a_head_kept_elsewhere(world, forgery):
    kept = verdict(world)
    await set_limit(world)
    anchors = [Anchor(kept.hash), Anchor(kept.hash, kept.seq)]
    assert [verdict(world, anchor).intact for anchor in anchors] == [True, True]

    tamper(world, forgery)
    rehash(world)

    assert [verdict(world, anchor).intact for anchor in [None, *anchors]] == [True, False, False]


def contents(world):
    with world.backend.reading() as session:
        return {
            table.name: sorted(repr({**row._asdict(), "log_id": None}) for row in session.rows(select(table)))
            for table in metadata.sorted_tables
        }


async def test_a_backup_taken_during_a_write_restores_whole_into_either_database(
    make_world, tmp_path, sqlite, postgres
):
    world = make_world("shift")
    await world.run_market(3)
    before = contents(world)
    with world.backend.previewing() as tx:
        tx.execute(events.delete())
        assert back_up(world.backend.database, tmp_path / "backup.db", verify).intact

    for kind in (sqlite, postgres):
        copy = World(kind.empty())
        restore(tmp_path / "backup.db", copy.backend.database)
        assert verdict(copy).intact
        assert contents(copy) == before
        assert (await set_limit(copy)).status == "done"
        copy.close()


async def test_backup_and_restore_overwrite_nothing(world, tmp_path):
    back_up(world.backend.database, tmp_path / "backup.db", verify)
    with pytest.raises(Invalid, match="overwrites nothing"):
        back_up(world.backend.database, tmp_path / "backup.db", verify)
    with pytest.raises(Invalid, match="not empty"):
        restore(tmp_path / "backup.db", world.backend.database)
    (tmp_path / "notes.txt").write_text("not a database, but long enough to be taken for one " * 40)
    with pytest.raises(Invalid, match="not a database"):
        restore(tmp_path / "notes.txt", Database(f"sqlite:///{tmp_path}/new.db"))
    assert not (tmp_path / "new.db").exists()
