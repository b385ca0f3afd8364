"""A large import is prepared on a snapshot, while others go on writing."""

import pytest

from backend.core import staging
from backend.core.pipeline import apply
from domain.admin.commands import SetMaximum
from domain.arp.commands import ReleaseMember, StopMember
from tests.support.accounts import user_view
from tests.support.arp import legal

CLIENTS = [{"member": f"N{number:04}", "name": "Client", "clearer": "ALPFR"} for number in range(30)]
CLEARER = {"member": "ALPFR", "reason": "Test"}


@pytest.fixture
def meanwhile(world, monkeypatch):
    """Applies a command between the import's snapshot and its commit."""

    def arrange(command):
        stage = staging._stage

        def stage_and_interfere(*arguments):
            staged = stage(*arguments)
            monkeypatch.setattr(staging, "_stage", stage)
            with world.backend.writing() as tx:
                apply(tx, command)
            return staged

        monkeypatch.setattr(staging, "_stage", stage_and_interfere)

    return arrange


async def statuses_of_clients(world):
    return {member.status for member in await world["alp1"].members() if member.name == "Client"}


async def test_clients_admitted_while_their_clearer_is_stopped_are_halted(world, meanwhile):
    meanwhile(StopMember(**CLEARER))
    await world["ops1"].do("import_parties", members=CLIENTS)
    assert await statuses_of_clients(world) == {"HALT"}
    (alert,) = (await world["alp1"].events(type=["admitted_halted"], unacknowledged=True)).items
    assert alert.detail == {"count": 30}
    assert ("N0029", "N0029", "joined_halted_clearer") in await legal(world)

    await world.with_four_eyes("ops1", "release_member", **CLEARER)
    assert await statuses_of_clients(world) == {"ACTIVE"}


async def test_clients_admitted_while_their_clearer_is_released_are_active(world, meanwhile):
    await world.with_four_eyes("ops1", "stop_member", **CLEARER)
    meanwhile(ReleaseMember(**CLEARER))
    await world["ops1"].do("import_parties", members=CLIENTS)
    assert await statuses_of_clients(world) == {"ACTIVE"}


async def test_users_imported_while_a_maximum_is_lowered_keep_to_it(world, meanwhile):
    meanwhile(SetMaximum(member="ORBAM", for_privilege="limits", level=1))
    users = [{"user": f"orb{n}", "member": "ORBAM", "roles": ["risk_limit_manager"]} for n in range(30)]
    await world["ops1"].do("import_parties", users=users)
    assert (await user_view(world, "orb0")).levels["limits"] == 1


async def test_imported_maxima_lower_users_and_apply_to_the_members_of_the_same_import(world):
    lowered = [("ALPFR", "limits"), ("ALPFR", "shift"), ("N0001", "limits")]
    maxima = [{"member": member, "for_privilege": privilege, "level": 1} for member, privilege in lowered]
    users = [{"user": "new", "member": "N0001", "roles": ["risk_limit_manager"]}]
    await world["ops1"].do("import_parties", members=CLIENTS, maxima=maxima, users=users)

    levels = [(await user_view(world, user)).levels for user in ("alp1", "new")]
    assert [(each["limits"], each["shift"]) for each in levels] == [(1, 1), (1, 3)]
    unknown = await world["ops1"].refused("import_parties", maxima=[maxima[0] | {"member": "NOONE"}])
    assert unknown.problem["problems"][0]["cause"] == "Member NOONE was not found."
