import pytest

from api_client.tsl import TslApi
from domain.tsl.queries import ListQuery


@pytest.fixture
def migration(make_world):
    return make_world("migration")


async def test_a_participant_sees_how_its_tsls_differ(migration, open_console, snapshot_screen):
    console = await open_console(migration, "nov1")
    await console.type(":migration\n")
    await snapshot_screen(console, "tsl/migration")
    await console.type("/blank\n")
    assert ("FVS" in console.text, "FDAX" in console.text) == (True, False)


async def test_the_house_sees_what_ending_the_phase_would_do(migration, open_console, snapshot_screen):
    console = await open_console(migration, "ops1")
    await console.type(":end-migration\n")
    await snapshot_screen(console, "tsl/end-migration")
    await console.type("y:migration\n")
    assert "There is no migration phase" in console.text


async def test_an_empty_group_is_added_and_deleted(world, open_console, snapshot_screen):
    async def groups():
        return [each.user_group for each in (await TslApi(world["nov1"]).user_groups(ListQuery())).items]

    console = await open_console(world, "nov1")
    await console.type("5\t\t\t:new-user-group\n\nDESK2")
    await snapshot_screen(console, "tsl/new-user-group")
    await console.type("\n\n")
    assert await groups() == ["DESK1", "DESK2"]
    await console.type(":delete-user-group\n\nDESK2\ny")
    assert await groups() == ["DESK1"]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("e5000\n\n", ("FDAX", "on_book", 5_000)),
        ("e\ttes5000\n\n", ("FDAX", "tes", 5_000)),
        ("nNOVLO\nTRD001\nFESX\n7\n\n", ("FESX", "on_book", 7)),
    ],
)
async def test_text_typed_on_a_choice_goes_to_the_next_text_field(world, open_console, keys, expected):
    console = await open_console(world, "nov1")
    await console.type("5" + keys)
    (found,) = (await TslApi(world["nov1"]).definitions(ListQuery())).items
    assert (found.product, found.tsl_type, found.limit) == expected
