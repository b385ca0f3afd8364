from api_client.tsl import TslApi
from domain.tsl.edits import Definition
from tests.support.access import (
    ADMIN,
    ADMINS,
    CM,
    CM_ADMIN,
    HOUSE,
    HOUSE_ADMIN,
    NCM,
    command,
    route,
    user_id,
    who,
)

DESK = Definition("participant", NCM, "INDEX_FUTURES", "DESK1", limit=100)
CAP = Definition("clearer", NCM, "INDEX_FUTURES", limit=50)


async def cases(world):
    await world["nov1"].do("set_tsl", **DESK._asdict())
    await world["alp1"].do("set_tsl", **CAP._asdict())
    await world["alp1"].do("set_capacity", participant=NCM, product="OESX", assigned=False)
    await world["nov1"].do("set_user_group", participant=NCM, user_group="EMPTY", users=[])
    author = user_id(NCM, ADMIN)

    async def new_draft():
        return (await TslApi(world[author]).add_draft([DESK._replace(limit=7)])).id

    async def draft_to_discard():
        return f"/v1/tsl/drafts/{await new_draft()}"

    draft = await new_draft()
    own, clearer, house = (
        who([HOUSE, NCM], ADMINS),
        who([HOUSE, CM], [CM_ADMIN, HOUSE_ADMIN]),
        who(HOUSE, HOUSE_ADMIN),
    )
    lists = (
        "effective",
        "effective-rows",
        "lines",
        "definitions",
        "traders",
        "products",
        "capacity",
        "quotas",
        "review",
        "drafts",
        "user-groups",
        "old-limits",
    )
    return [
        command("set_tsl", own, **DESK._asdict()),
        command("set_tsl", clearer, **CAP._asdict()),
        command("set_tsl", house, set_by="exchange", product_group="INDEX_FUTURES", tsl_type="tes", limit=1),
        command("set_trader", own, participant=NCM, user="TRD004"),
        command("enable_trader", own, participant=NCM, user="TRD003", enabled=False),
        command("set_user_group", own, participant=NCM, user_group="DESK2", users=["TRD002"]),
        command("delete_user_group", own, participant=NCM, user_group="EMPTY"),
        command("set_old_limit", own, participant=NCM, user="TRD001", product="FESX", tsl_type="tes"),
        command(
            "set_old_limit",
            who(HOUSE, [CM_ADMIN, HOUSE_ADMIN]),
            participant=NCM,
            product="FESX",
            tsl_type="tes",
        ),
        command("start_tsl_migration", house),
        command("set_product", house, product="FGBL", product_group="RATES"),
        command("set_capacity", clearer, participant=NCM, product="FESX", assigned=False),
        command("apply_tsl_draft", who(NCM, ADMIN), draft=draft),
        *(route(f"GET /v1/tsl/{name}", who()) for name in lists),
        route("GET /v1/tsl/versions/{version}", who(), "/v1/tsl/versions/1"),
        *(
            route(f"GET /v1/tsl/drafts/{{id}}{part}", who([HOUSE, NCM]), f"/v1/tsl/drafts/{draft}{part}")
            for part in ("", "/edits", "/difference")
        ),
        route("POST /v1/tsl/drafts", who(roles=ADMINS), json={"name": "Empty"}),
        route("DELETE /v1/tsl/drafts/{id}", {author}, renew=draft_to_discard),
    ]
