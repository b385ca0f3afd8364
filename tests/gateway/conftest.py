from functools import cache

import pytest

from gateway.fix.dictionary import read_dictionary
from tests.gateway.support.rig import Rig
from tests.support.orders import add_trader

_read_once = cache(read_dictionary)


@pytest.fixture
def fix44(shared_data):
    """QuickFIX's dictionary of FIX 4.4."""
    return _read_once(shared_data / "fix44" / "FIX44.xml")


@pytest.fixture
async def make_rig(world, tmp_path, caplog):
    rigs = []

    async def make(**options):
        await add_trader(world, "ORBAM")
        rigs.append(Rig(world, tmp_path, **options))
        await rigs[-1].start()
        return rigs[-1]

    yield make
    for rig in rigs:
        await rig.kill()
    assert [each.getMessage() for each in caplog.get_records("call") if each.levelname == "ERROR"] == []


@pytest.fixture
async def rig(make_rig):
    return await make_rig()
