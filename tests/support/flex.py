"""Flexible trades in OESX between the members of the demo cast."""

SERIES = {"product": "OESX", "last_day": "2027-03-10", "settlement": "cash"}
SERIES |= {"style": "american", "put_call": "call", "strike": "5000"}
OESX = {"product": "OESX", "kind": "option", "underlying": "index", "size": "0.333"}
OESX |= {"last_expiry": "2027-12-17", "highest_strike": 6_000}
BOOKED = {"trader": "TRD001", "account": "A1"}


def entry(buyer="NOVLO", seller="KITPA", quantity=1_000):
    return {"member": buyer, "seller": seller, "series": SERIES, "quantity": quantity, **BOOKED}


async def set_up(world):
    await world["ops1"].do("set_flex_products", products=[OESX])
    for member in "KITPA", "ORBAM":
        await world["ops1"].do("set_trader", participant=member, user="TRD001")


async def traded(world, *parties, confirmed=True, **more):
    """The IDs of the bought and the sold part."""
    bought = (await world["ops1"].do("enter_flex_trade", **entry(*parties, **more))).result["part"]
    sold = bought.replace("-B1", "-S1")
    if confirmed:
        await world["ops1"].do("confirm_flex_trade", part=sold, **BOOKED)
    return bought, sold
