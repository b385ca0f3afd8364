from tests.support.access import (
    ADMINS,
    ALL_USERS,
    ANONYMOUS,
    CM,
    FEED,
    HOUSE,
    HOUSE_ADMIN,
    LIMIT_KEEPERS,
    MANAGER,
    NCM,
    SISTER,
    command,
    route,
    user_id,
    who,
)
from tests.support.arp import set_limit


async def cases(world):
    await set_limit(world)
    await world.post_figures(NCM, total_margin=2_000_000)
    await set_limit(world, "ber1", maintainer="BERZH", member="KITPA")
    alerts = (await world["alp1"].board()).alerts
    manager = user_id(CM, MANAGER)

    def waiting(action, asker="alp1"):
        async def renew():
            # Whatever an earlier approval did is undone.
            if (await world["alp1"].member(SISTER)).status == "HALT":
                await world.with_four_eyes("alp1", "release_member", member=SISTER, reason="Test")
            request = await world[asker].do("stop_member", member=SISTER, reason="Test")
            return f"/v1/requests/{request.request_id}{action}"

        return renew

    admins, house_admins = who([HOUSE, CM], ADMINS), who(HOUSE, ADMINS)
    newcomer = {"user": "new", "member": CM, "roles": ["risk_manager"]}
    stop = {"type": "stop_member", "member": NCM, "reason": "Test"}
    several = {}

    async def renew_several():
        several["ids"] = [(await waiting("")()).rpartition("/")[2]]
        return "/v1/requests/approve"

    return [
        command("acknowledge_alerts", who([HOUSE, CM, NCM], LIMIT_KEEPERS), seqs=alerts),
        command("set_member", who(HOUSE, HOUSE_ADMIN), member="NEWCO", name="New", clearer=CM),
        command("set_user", admins, **newcomer),
        command("set_user", who([HOUSE, NCM], ADMINS), user="nov2", member=NCM, roles=["risk_manager_view"]),
        command("set_user", house_admins, **newcomer | {"member": HOUSE}),
        command("reset_password", admins, user="alp2"),
        command("reset_password", house_admins, user="ops2"),
        command("set_maximum", house_admins, member=CM, for_privilege="stop_release", level=3),
        command("issue_feed_token", admins, user=user_id(CM, FEED)),
        command("revoke_tokens", admins, user="alp2"),
        command(
            "import_parties",
            who(HOUSE, HOUSE_ADMIN),
            members=[{"member": "NEWCO", "name": "New", "clearer": CM}],
        ),
        route("GET /healthz", ALL_USERS | {ANONYMOUS}),
        route("HEAD /healthz", ALL_USERS | {ANONYMOUS}),
        route("GET /v1/me", ALL_USERS),
        route("GET /v1/users", who(roles=ADMINS)),
        route("GET /v1/maxima", who()),
        route("GET /v1/events", who()),
        route("POST /v1/commands", who([HOUSE, CM], MANAGER), json=stop),
        route("GET /v1/requests/{id}", who([HOUSE, CM]), renew=waiting("")),
        route("POST /v1/requests/{id}/approve", {manager}, json={}, renew=waiting("/approve")),
        route(
            "POST /v1/requests/{id}/approve",
            {manager},
            json={"user": "alp2", "password": "demo"},
            renew=waiting("/approve", manager),
        ),
        route("POST /v1/requests/approve", {manager}, json=several, renew=renew_several),
        route("POST /v1/requests/{id}/reject", {manager}, json={}, renew=waiting("/reject")),
        route("POST /v1/requests/{id}/withdraw", {manager}, renew=waiting("/withdraw", manager)),
        route("POST /v1/login", ALL_USERS | {ANONYMOUS}, json={"user": "ops1", "password": "demo"}),
        route("POST /v1/password", who(), json={"password": "demo", "new_password": "a long new password"}),
        route("POST /v1/logout", ALL_USERS),
    ]
