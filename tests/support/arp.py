"""Short ways to set up and read ARP state."""

LIMIT = {"maintainer": "ALPFR", "member": "NOVLO", "risk_type": "TMR", "level": 1}


async def set_limit(world, user="alp1", amount=1_000_000, **fields):
    return await world[user].do("set_arp_limit", amount=amount, **LIMIT | fields)


async def release_limit(world, user="alp1", **fields):
    return await world[user].do("release_arp_limit", reason="Collateral received", **LIMIT | fields)


async def statuses(world):
    """Of the members that are not active."""
    return {member.id: member.status for member in await world["ops1"].members() if member.status != "ACTIVE"}


async def breached(world):
    return [(limit.maintainer, limit.level) for limit in await world["ops1"].arp_limits() if limit.breached]


async def legal(world):
    messages = await world["ops1"].all_events("legal_message")
    return [(message.recipient, message.tid, message.detail["reason"]) for message in messages]
