from tests.support.access import (
    CM,
    FEED,
    HOUSE,
    HOUSE_ADMIN,
    LIMIT_KEEPERS,
    MANAGER,
    NCM,
    RIVAL,
    command,
    route,
    who,
)
from tests.support.orders import SCOPE, add, post, set_book, set_interval


async def cases(world):
    await set_book(world, volume=10)
    await world["alp1"].do("set_order_limit", **SCOPE, max_long=10)
    await world["ops1"].do(
        "import_positions", items=[SCOPE | {"member": each, "net": 1} for each in (NCM, "KITPA")]
    )
    await set_interval(world, "nov1", subgroup="TRD", max_lots=1_000)
    await post(
        world, add(account="P1", tsl_type="tes"), add(member="KITPA", trader="K1"), add(product="NONE")
    )
    await world["ops1"].do("deactivate_contract", product="FDAX", contract="202703", open_interest=0)
    for user in ("nov1", "alp1", "ops1"):
        await world.with_four_eyes(user, "stop_trader", member=NCM, trader="TRD003", reason="Test")

    clearers, members = who([HOUSE, CM], LIMIT_KEEPERS), who([HOUSE, NCM], LIMIT_KEEPERS)
    stoppers, house = who([HOUSE, CM], MANAGER) | who(NCM, LIMIT_KEEPERS), who(HOUSE, HOUSE_ADMIN)
    override = {"member": NCM, "trader": "TRD001", "product": "FESX", "side": "buy", "quantity": 1}
    override |= {"minutes": 5, "reason": "Test"}
    own = SCOPE | {"subgroup": "TRD"}
    return [
        command("set_book_limit", clearers, **SCOPE, volume=5),
        command("set_interval_limit", members, **own, seconds=1, violation_threshold=1, max_lots=5),
        command("delete_book_limit", clearers, **SCOPE),
        command("delete_interval_limit", members, **own),
        command("set_order_limit", clearers, **SCOPE, max_long=5),
        command("delete_order_limit", clearers, **SCOPE),
        command("grant_override", who([HOUSE, CM, NCM], LIMIT_KEEPERS), **override),
        command("import_positions", clearers, items=[SCOPE | {"net": 5}]),
        command("import_pretrade_limits", clearers, book_limits=[SCOPE | {"volume": 5}]),
        command("stop_trader", stoppers, member=NCM, trader="TRD002", reason="Test"),
        command("release_trader", stoppers, member=NCM, trader="TRD003", reason="Test"),
        command("reset_market", house, product="FESX", reason="Test"),
        command("deactivate_contract", house, product="FESX", contract="202709", open_interest=0),
        command("reactivate_contract", house, product="FDAX", contract="202703"),
        route("POST /v1/orders", who(roles=FEED), json={"items": [{"action": "cancel", "id": "none"}]}),
        route("GET /v1/orders/deletions", who(roles=FEED), params={"gateway": "GW"}),
        route(
            "POST /v1/prices",
            who([HOUSE, CM, RIVAL], FEED),
            json={"items": [{"product": "FESX", "price": 1}]},
        ),
        route("GET /v1/prices", who()),
        route("GET /v1/positions", who()),
        route("POST /v1/pretrade/check", who(), json=add(id="dry")),
        *(
            route(f"GET /v1/pretrade/{name}", who())
            for name in ("limits", "orders", "refusals", "traders", "contracts", "overrides")
        ),
    ]
