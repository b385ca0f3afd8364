from datetime import datetime

import pytest

from api_client import Client
from api_client.default import DefaultApi
from api_client.fx import FxApi
from backend.offline import offline_backend
from tests.support.world import FixedClock


@pytest.mark.parametrize(
    "start",
    ["2026-12-21T00:20+01:00", "2026-12-23T18:40+01:00", "2026-12-26T11:00+01:00", "2027-03-30T23:50+02:00"],
)
async def test_the_default_scenario_can_be_walked_through_at_any_hour(start):
    async with offline_backend(
        "default", clock=FixedClock(datetime.fromisoformat(start)), live=False
    ) as demo:
        house = Client(transport=demo.transport)
        await house.login("ops1", "demo")
        await house.submit({"type": "execute_mip", "case": "MIP-1"})
        await house.submit({"type": "confirm_mip", "case": "MIP-2", "quantity": 340})
        await house.submit({"type": "review_mip", "case": "MIP-3", "accept": True})
        await house.submit({"type": "review_mip", "case": "MIP-4", "accept": False})
        mips = (await FxApi(house).cases()).mips
        await house.submit({"type": "close_out_member", "member": "GRAWI", "reason": "Insolvent"})
        notice = await DefaultApi(house).notice("GRAWI")
    assert notice.claim - notice.other == 48_000_000
    assert [case.stage for case in mips] == ["executed", "confirmed", "accepted", "refused"]
    # Twenty minutes into its last day, the orders of MIP-2 cannot have stood for eight hours.
    kept_up = "T00:20" not in start
    assert [all(each.met for each in case.conditions) for case in mips] == [True, kept_up, True, False]
