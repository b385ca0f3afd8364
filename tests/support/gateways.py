"""Status reports, as a FIX gateway of ALPFR would send them."""

from api_client.gateways import GatewaysApi
from domain.gateways import GatewayStatus

VENUE = {"comp_id": "VENUE", "state": "up", "messages_per_second": 1240, "quiet_seconds": 0}
STATUS = {
    "name": "ALPFR-VENUE",
    "mode": "inline",
    "version": "1.0",
    "members": ["NOVLO", "ORBAM"],
    "venue": VENUE,
    "clients": [
        VENUE | {"comp_id": "NOVLO1", "member": "NOVLO", "quiet_seconds": 2},
        {"comp_id": "ORBAM1", "member": "ORBAM", "state": "down", "problem": "it logged out"},
    ],
    "open_orders": 300,
}
DROP_COPY = {"name": "ALPFR-COPY", "mode": "drop_copy", "clients": [], "members": ["NOVLO"], "open_orders": 0}


async def report(world, user="gateway", **changes):
    await GatewaysApi(world[user]).report(GatewayStatus.model_validate(STATUS | changes))
