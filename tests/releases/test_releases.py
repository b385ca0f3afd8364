"""What was written against a release keeps working, and what a release stored opens whole."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from api_client.fx import FxApi
from api_client.tsl import TslApi
from backend.core import audit
from backend.db import installation
from backend.db.database import Database
from domain.tsl.queries import ListQuery
from tests.releases.interface import breaks, public_interface
from tests.releases.record import answers_of
from tests.support.orders import add, reasons, working
from tests.support.world import World

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_the_public_interface_only_grows(release, world):
    released = json.loads((release / "interface.json").read_text())
    assert list(breaks(released, public_interface(world.app.openapi()))) == []


def test_each_kind_of_break_is_noticed():
    old = {"f": {"optional": ["a", "b", "c"], "positional": ["a", "b"], "gives": ["x"]}, "g": {}}
    new = {"f": {"required": ["a"], "optional": ["b"], "positional": ["b", "a"]}}
    assert list(breaks(old, new)) == [
        "f no longer takes c",
        "f now requires a",
        "f no longer gives x",
        "f takes its arguments in another order",
        "g is gone",
    ]


@pytest.fixture(params=["sqlite", "postgres"])
def upgraded(request, release):
    """A world on the release's database, and the answers that the release gave on it."""
    databases, dump = request.getfixturevalue(request.param), (release / f"{request.param}.sql").read_text()
    url = databases.empty()
    if request.param == "sqlite":
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            connection.executescript(dump)
    else:
        with psycopg.connect(url) as connection:
            connection.execute(dump)
    with closing(Database(url, durable=False)) as database:
        installation.upgrade(database)
    with closing(World(url)) as world:
        yield world, json.loads((release / f"{request.param}.json").read_text())
    databases.drop(url)


def cut_down(present, released):
    """Without the fields that were added since."""
    if isinstance(present, dict) and isinstance(released, dict):
        return {name: cut_down(value, released[name]) for name, value in present.items() if name in released}
    if isinstance(present, list) and isinstance(released, list) and len(present) == len(released):
        return [cut_down(*pair) for pair in zip(present, released, strict=True)]
    return present


@each_release
async def test_a_released_database_gives_the_same_answers_and_its_work_goes_on(upgraded):
    world, released = upgraded
    present = await answers_of(world)
    # Logging in to ask has given this user one token more.
    [asker] = [user for user in present["users"]["items"] if user["id"] == "ops1"]
    [before] = [user for user in released["users"]["items"] if user["id"] == "ops1"]
    asker["tokens"] = [token for token in asker["tokens"] if token in before["tokens"]]
    assert cut_down(present, released) == released
    assert await working(world) == {"A": 60, "B": 50}
    assert await reasons(world, add(501), add(90, "D"), add(1)) == ["tsl", None, "book_limit"]

    [draft] = released["tsl/drafts"]["items"]
    await world["nov1"].do("apply_tsl_draft", draft=draft["id"])
    assert {each.limit for each in (await TslApi(world["nov1"]).definitions(ListQuery())).items} == {9, 500}

    [waiting] = await world["alp2"].requests()
    await world["alp2"].approve(waiting.id)
    assert await working(world) == {}

    await world["ops1"].do("cancel_dmp", case="DMP-1", reason="ORBAM has paid")
    assert [case.stage for case in (await FxApi(world["ops1"]).cases()).dmps] == ["cancelled"]

    assert await world.anonymous().login("alp1", "demo")
    assert audit.verify(world.backend.database).intact
