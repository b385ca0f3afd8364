from tests.support.access import CM, FEED, HOUSE, LIMIT_KEEPERS, NCM, SISTER, command, route, who
from tests.support.arp import LIMIT
from tests.support.reports import stop


async def cases(world):
    number = await stop(world, member="ORBAM")
    await stop(world, "ber1", "KITPA")
    for user in ("alp1", "ber1", "nov1"):
        await world[user].do("write_handover_note", note=f"From {user}")
    on_shift = who(roles=LIMIT_KEEPERS)
    return [
        command("import_arp_limits", who([HOUSE, CM], LIMIT_KEEPERS), limits=[LIMIT | {"amount": 7_000}]),
        command("document_stop", who(CM, LIMIT_KEEPERS), stop=number, facts="Test", obligation="Test"),
        command("write_handover_note", on_shift, note="Test"),
        command("accept_handover", on_shift),
        # The own feed of ORBAM is answered too, but its figures are left out.
        route(
            "POST /v1/figures/snapshots",
            who([HOUSE, CM, SISTER], FEED),
            json={"items": [{"member": "ORBAM"}]},
        ),
        route("GET /v1/legal-messages", who()),
        route("GET /v1/documentation", who()),
        route("GET /v1/documentation/{stop}", who([HOUSE, CM]), f"/v1/documentation/{number}"),
        route("GET /v1/reports/daily", who()),
        route("GET /v1/reports/daily", who([HOUSE, CM, NCM]), params={"member": NCM, "format": "csv"}),
        route("GET /v1/handover", who()),
    ]
