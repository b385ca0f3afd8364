"""Through HTTP and two servers, the stored counters always equal a recount of the stored orders."""

from collections import Counter
from random import Random

from api_client.pretrade import PretradeApi
from tests.support.orders import act, add, limits, post, set_book

TRADERS = ["TRD001", "TRD002"]


def recount(limit, orders):
    counts = Counter()
    for order in orders:
        if (
            order.product == limit.product
            and order.kind != "off_book"
            and limit.trader in (None, order.trader)
        ):
            buy = order.side == "buy"
            counts["volume"] += order.quantity
            counts["delta_long" if buy != (order.put_call == "put") else "delta_short"] += order.quantity
            counts["vega_long" if buy else "vega_short"] += order.quantity * (order.product == "OESX")
    return counts


def random_item(random):
    id, quantity = f"{random.randrange(40)}", random.randint(1, 40)
    action = random.choice(["add", "add", "add", "modify", "fill", "cancel"])
    if action != "add":
        return act(action, id, quantity)
    choices = {
        "trader": TRADERS,
        "product": ["FESX", "OESX"],
        "side": ["buy", "sell"],
        "put_call": ["put", "call"],
        "kind": ["order", "order", "quote", "off_book"],
    }
    return add(quantity, id, **{name: random.choice(values) for name, values in choices.items()})


async def test_counters_equal_a_recount_through_every_kind_of_deletion(world):
    random, servers = Random(5), [world, world.second_server()]

    async def change_limit():
        maxima = {name: random.randrange(50, 300) for name in ("volume", "delta_long", "vega_short")}
        party = random.choice([{}, {"subgroup": "TRD"}, {"trader": "TRD001"}])
        await set_book(world, "ops1", product=random.choice(["FESX", "OESX"]), **maxima, **party)

    async def stop_and_release():
        for verb in ("stop_trader", "release_trader"):
            await world["nov1"].do(verb, member="NOVLO", trader="TRD002", reason="Test")

    async def reset():
        await world["ops1"].do("reset_market", product="OESX", reason="Test")

    blocks = 0
    for disturb in [change_limit, change_limit, stop_and_release, change_limit, reset] * 4:
        await post(random.choice(servers), *(random_item(random) for _ in range(40)))
        await disturb()
        await post(random.choice(servers), *(random_item(random) for _ in range(10)))
        orders = (await PretradeApi(world["ops1"]).orders()).items
        for limit in await limits(world):
            counts = recount(limit, orders)
            assert all(each.count == counts[each.name] for each in limit.counters)
            assert all(each.count > each.resumes_at for each in limit.counters if each.blocking)
            blocks += limit.blocked
    assert blocks
    servers[1].close()
