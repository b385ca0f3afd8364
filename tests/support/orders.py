"""Short ways to trade through the gate."""

from itertools import count

from api_client.pretrade import PretradeApi
from backend.features.pretrade.archive import archive_ended_orders

ORDER = {"member": "NOVLO", "trader": "TRD001", "product": "FESX", "account": "A1", "side": "buy"}
SCOPE = {"member": "NOVLO", "product": "FESX", "account": "A"}
_ids = count()


def add(quantity=1, id=None, **fields):
    return {"action": "add", "id": id or f"N{next(_ids)}", **ORDER, "quantity": quantity, **fields}


def act(action, id, quantity=None, **fields):
    return {"action": action, "id": id, **({"quantity": quantity} if quantity else {}), **fields}


async def post(world, *items, user="feed", key=None):
    return await PretradeApi(world[user]).post_orders(items, key=key)


async def reasons(world, *items, **options):
    """None for each item that is accepted."""
    return [verdict.reason for verdict in await post(world, *items, **options)]


async def working(world, user="ops1"):
    return {order.id: order.quantity for order in (await PretradeApi(world[user]).orders()).items}


async def limits(world, user="ops1", **listing):
    return (await PretradeApi(world[user]).limits(**listing)).items


async def set_book(world, user="alp1", **fields):
    return await world[user].do("set_book_limit", **SCOPE | fields)


async def set_interval(world, user="alp1", **fields):
    return await world[user].do(
        "set_interval_limit", **SCOPE | {"seconds": 60, "violation_threshold": 1} | fields
    )


async def add_trader(world, member, trader="TRD001"):
    await world["ops1"].do("set_trader", participant=member, user=trader)


async def set_order_limit(world, user="alp1", **fields):
    return await world[user].do("set_order_limit", **{"member": "NOVLO", "product": "FESX"} | fields)


async def set_price(world, price, user="feed", **fields):
    return await PretradeApi(world[user]).post_prices([{"product": "FESX", "price": price, **fields}])


async def positions(world, user="ops1", member=None):
    found = await PretradeApi(world[user]).positions(member)
    return {f"{each.member} {each.product} {each.account}": each.net for each in found}


async def net(world):
    return sum((await positions(world)).values())


async def stop(world, member="NOVLO"):
    """The IDs of the orders that the stop has deleted."""
    outcome = await world.with_four_eyes("alp1", "stop_member", member=member, reason="Test")
    return [id for each in outcome.events if each.type == "orders_deleted" for id in each.detail["order_ids"]]


async def release(world, member="NOVLO"):
    await world.with_four_eyes("alp1", "release_member", member=member, reason="Test")


def end_day(world, days=1):
    world.clock.advance(days=days)
    # The first run ends the day, and the second does what that has made due.
    world.run_periodic_jobs()
    world.run_periodic_jobs()
    archive_ended_orders(world.backend)
