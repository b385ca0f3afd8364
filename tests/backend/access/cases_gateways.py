from tests.support.access import CM, FEED, LIMIT_KEEPERS, command, route, who
from tests.support.gateways import STATUS, report


async def cases(world):
    await report(world, stopping=True, unbooked=1, last_unbooked="an order of ORBAM and TRD001")
    own = STATUS | {"name": "OWN", "members": [], "clients": []}
    return [
        route("GET /v1/gateways", who()),
        route("POST /v1/gateways/status", who(roles=(FEED, "gateway")), json=own),
        command("forget_gateway", who(CM, LIMIT_KEEPERS), name=STATUS["name"], reason="Test"),
    ]
