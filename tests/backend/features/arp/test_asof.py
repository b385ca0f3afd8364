"""The past, as read later, against what was recorded at the time."""

from contextlib import suppress
from datetime import timedelta
from random import Random

from api_client import Refused
from api_client.tsl import TslApi
from domain.tsl.queries import LimitQuery

CLIENTS = ["NOVLO", "ORBAM", "KITPA"]
# Figures have no history.
LIVE_ONLY = {"value", "headroom", "utilisation", "seconds_to_limit", "warning"}


async def random_change(world, draw):
    member = await world["ops1"].member(draw.choice([*CLIENTS, "NOVLO", "ALPFR"]))
    about, why = {"member": member.id}, {"member": member.id, "reason": "test"}
    limit = about | {
        "maintainer": member.clearer or member.id,
        "risk_type": "TMR",
        "level": draw.randint(1, 3),
    }
    tsl = {"tsl_type": "on_book", "limit": draw.choice([None, 0, draw.randrange(1, 9_999)])}
    group = {"product_group": draw.choice(["INDEX_FUTURES", "INDEX_OPTIONS"])}
    exception = {"set_by": "participant", "participant": "NOVLO", "user": "TRD001", "product": "FESX"}
    set_limit = limit | {"amount": draw.randint(1, 9) * 1_000, "delay_ms": 500 * (limit["level"] == 2)}
    user, type, fields = draw.choice(
        [
            *[("ops1", "set_arp_limit", set_limit)] * 3,
            ("ops1", "delete_arp_limit", limit),
            ("ops1", "release_arp_limit", limit | why),
            ("ops1", "release_member" if member.status == "HALT" else "stop_member", why),
            ("ops1", "change_clearer", about | {"clearer": draw.choice(["ALPFR", "BERZH"])}),
            ("ops1", "set_tsl", tsl | group | {"set_by": "exchange"}),
            ("ops1", "set_tsl", tsl | group | {"set_by": "clearer", "participant": "NOVLO"}),
            ("nov1", "set_tsl", tsl | exception),
        ]
    )
    await world.post_figures(member.id, total_margin=draw.randrange(7_000))
    with suppress(Refused):
        if request := (await world[user].do(type, **fields)).request_id:
            await world["ops2"].approve(request)


async def state(user, as_of=None):
    members = [
        each.model_dump(
            exclude={"values": True, "figures_at": True, "trend": True, "limits": {"__all__": LIVE_ONLY}}
        )
        for each in await user.members(as_of=as_of)
    ]
    return members, (await TslApi(user).effective(LimitQuery(as_of=as_of))).items


async def test_the_past_is_what_was_recorded_along_a_random_history(world):
    draw, recorded = Random(6), []
    for _ in range(50):
        began = world.clock()
        await random_change(world, draw)
        user = draw.choice(["ops1", "nov1"])
        world.clock.advance(seconds=draw.choice([0.001, 60, 30_000]))
        recorded.append((user, began, world.clock() - timedelta(microseconds=1), await state(world[user])))

    restarted = world.second_server()
    draw.shuffle(recorded)
    for user, first, last, expected in recorded:
        assert await state(restarted[user], draw.choice([first, last])) == expected
    restarted.close()

    members = [member for *_, (members, _) in recorded for member in members]
    assert {cause["kind"] for member in members for cause in member["causes"]} >= {"house_stop", "breach"}
    assert len({str(tsls) for *_, (_, tsls) in recorded}) > 5
