from tests.support.access import HOUSE, HOUSE_ADMIN, LIMIT_KEEPERS, NCM, SISTER, command, route, who
from tests.support.flex import BOOKED, OESX, SERIES, entry, set_up, traded


async def cases(world):
    await set_up(world)
    bought, _ = await traded(world, NCM, SISTER)
    _, sold = await traded(world, SISTER, NCM)
    _, pending = await traded(world, SISTER, NCM, confirmed=False)
    given, _ = await traded(world, SISTER, NCM)
    await world["ops1"].do("give_up_flex_part", part=given, to=NCM)
    await world["ops1"].do("list_standard_series", series=SERIES)
    holder, house = who([HOUSE, NCM], LIMIT_KEEPERS), who(HOUSE, HOUSE_ADMIN)
    # The two sides of a trade know each other, and each has a trader of this name.
    known = NCM, SISTER, "TRD001"
    return [
        command("set_flex_products", house, products=[OESX]),
        command("list_standard_series", house, series=SERIES),
        command("enter_flex_trade", holder, **entry(NCM, SISTER)),
        command("confirm_flex_trade", holder, known, part=pending, **BOOKED),
        command("delete_flex_trade", holder, known, part=pending),
        command("split_flex_part", holder, known, part=bought, quantity=1),
        command("exercise_flex_part", holder, known, part=bought, price=5_001),
        command("close_flex_parts", holder, known, part=bought, against=sold),
        command("give_up_flex_part", holder, known, part=bought, to=SISTER),
        command("take_up_flex_part", holder, known, part=given, account="P1"),
        command("move_flex_part", holder, known, part=bought),
        route("GET /v1/flex/products", who()),
        route("GET /v1/flex/parts", who(), public=known),
    ]
