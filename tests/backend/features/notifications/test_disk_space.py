import json
import shutil

import pytest

from backend.core.settings import Settings
from domain.storage import GB
from tests.support.cli import riskdesk_on


async def warnings(world, user="ops1"):
    world.run_periodic_jobs()
    return [(event.severity, event.alert) for event in await world[user].all_events("disk_space_low")]


def disk_finding(world, monkeypatch, user):
    items = json.loads(riskdesk_on(world, monkeypatch)(user, "doctor", "--format", "json").stdout)["items"]
    return next((each["result"], each["detail"]) for each in items if each["check"] == "disk")


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_the_house_is_warned_once_a_day_and_again_when_it_gets_critical(world, monkeypatch):
    world.backend.database.durable, usage = True, shutil.disk_usage(".")
    for free, hours, expected in [(5, 0, 0), (4, 0, 1), (3, 1, 1), (0.9, 0, 2), (4, 1, 2), (4, 23, 3)]:
        monkeypatch.setattr(shutil, "disk_usage", lambda _, free=free: usage._replace(free=int(free * GB)))
        world.clock.advance(hours=hours)
        assert len(await warnings(world)) == expected
    assert await warnings(world) == [("warning", True), ("critical", True), ("warning", True)]
    assert await warnings(world, "alp1") == []


async def test_the_room_that_the_settings_name_counts_on_either_database(make_world):
    world = make_world(settings=Settings(database_space_gb=0.5))
    assert await warnings(world) == [("critical", True)]


def test_doctor_warns_everyone_and_gives_the_house_the_figures(make_world, monkeypatch):
    world = make_world(settings=Settings(database_space_gb=0.0001))
    assert disk_finding(world, monkeypatch, "alp1") == ("warning", "the database is running out of room")
    result, detail = disk_finding(world, monkeypatch, "ops1")
    assert (result, detail.endswith("GB used, 0.00 GB free")) == ("warning", True)


@pytest.mark.parametrize("databases", ["postgres"], indirect=True)
def test_doctor_says_when_nothing_watches_the_disk(world, monkeypatch):
    result, detail = disk_finding(world, monkeypatch, "ops1")
    assert (result, "set database_space_gb" in detail) == ("warning", True)
