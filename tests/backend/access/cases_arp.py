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
from tests.support.arp import LIMIT, set_limit


async def cases(world):
    await set_limit(world, level=2, delay_ms=500)
    await set_limit(world, risk_type="CASH")
    await set_limit(world, level=2, delay_ms=500, member="ORBAM")
    await set_limit(world, "nov1", maintainer=NCM)
    await set_limit(world, "ops1", member=CM)
    await set_limit(world, "ber1", maintainer=RIVAL, member="KITPA", level=3)
    for member in (NCM, CM, "KITPA"):
        await world.post_figures(member, total_margin=2_000_000)
    await world["alp1"].do("slow_down_member", member="ORBAM", reason="Test")
    await world.with_four_eyes("alp1", "stop_member", member="ORBAM", reason="Test")
    await world["alp1"].do("stop_member", member=NCM, reason="Waits")

    cm_limits, own_limits, house_limits = (
        who(each, LIMIT_KEEPERS) for each in ([HOUSE, CM], [HOUSE, NCM], HOUSE)
    )
    why = {"reason": "Test"}
    past = {"as_of": world.clock().isoformat()}
    return [
        command("set_arp_limit", cm_limits, **LIMIT, amount=5_000),
        command("set_arp_limit", own_limits, **LIMIT | {"maintainer": NCM}, amount=5_000),
        command("set_arp_limit", house_limits, **LIMIT | {"member": CM}, amount=5_000),
        command("delete_arp_limit", cm_limits, **LIMIT | {"risk_type": "CASH"}),
        command("release_arp_limit", cm_limits, **LIMIT | {"level": 2}, **why),
        command("release_arp_limit", own_limits, **LIMIT | {"maintainer": NCM}, **why),
        command("release_arp_limit", house_limits, **LIMIT | {"member": CM}, **why),
        command("stop_member", who([HOUSE, CM], MANAGER), member=NCM, **why),
        command("stop_member", who(HOUSE, MANAGER), member=CM, **why),
        command("release_member", who([HOUSE, CM], MANAGER), member="ORBAM", on_behalf_of=CM, **why),
        command("raise_arp_limit", cm_limits, **LIMIT | {"level": 2}, amount=3_000_000, **why),
        command("raise_arp_limit", house_limits, **LIMIT | {"member": CM}, amount=3_000_000, **why),
        command("stop_members", who([HOUSE, CM], MANAGER), items=[{"member": NCM, **why}]),
        command("stop_members", who(HOUSE, MANAGER), items=[{"member": id, **why} for id in (NCM, RIVAL)]),
        command(
            "release_members",
            who([HOUSE, CM], MANAGER),
            items=[{"member": "ORBAM", "on_behalf_of": CM, **why}],
        ),
        command(
            "release_arp_limits",
            cm_limits,
            items=[LIMIT | {"level": 2, **why}, {"type": "lift_slowdown", "member": "ORBAM", **why}],
        ),
        route("GET /v1/members/{id}/history", who([HOUSE, CM, NCM]), f"/v1/members/{NCM}/history"),
        command("slow_down_member", cm_limits, member=NCM, **why),
        command("lift_slowdown", cm_limits, member="ORBAM", **why),
        command("change_clearer", who(HOUSE, HOUSE_ADMIN), member=NCM, clearer=RIVAL),
        command("change_currency", who(HOUSE, HOUSE_ADMIN), member=CM, currency="CHF"),
        route("POST /v1/figures", who([HOUSE, CM], FEED), json={"items": [{"member": NCM}]}),
        route("POST /v1/figures", who(HOUSE, FEED), json={"items": [{"member": CM}]}),
        route("GET /v1/members", who()),
        route("GET /v1/members", who(), params=past),
        route("GET /v1/members/{id}", who([HOUSE, CM, NCM]), f"/v1/members/{NCM}"),
        route("GET /v1/members/{id}", who([HOUSE, CM]), f"/v1/members/{CM}", params=past),
        route("GET /v1/arp/limits", who()),
        route("GET /v1/arp/limits", who(), params={"format": "fixml"}),
        route("GET /v1/arp/limits", who([HOUSE, CM, NCM]), params={"member": NCM}),
        route("GET /v1/board", who()),
        route("GET /v1/events", who()),
        route("GET /v1/events", who(), params={"text": "level", "latest": True}),
        route("GET /v1/requests", who(), params={"all": True}),
    ]
