from decimal import Decimal

import pytest

from api_client import Refused
from backend.core.settings import Settings
from backend.features.figures.feed import take_figures
from domain.arp.figures import Figures
from tests.support.arp import LIMIT, breached, legal, release_limit, set_limit, statuses


async def test_the_four_risk_values_and_a_figure_left_out_keeps_its_value(world):
    figures = {
        "premium_margin": 1,
        "liquidating_margin": 20,
        "variation_margin": 300,
        "option_premium": "4000.10",
    }
    await world.post_figures("NOVLO", total_margin=7, initial_margin=50_000, **figures)
    await world.post_figures("NOVLO", variation_margin=-300, spread_margin=0.2)
    values = (await world["alp1"].member("NOVLO")).values
    assert values == {
        "TMR": 7,
        "CULI": Decimal("3721.10"),
        "CASH": Decimal("3700.10"),
        "NDM": Decimal("50000.2"),
    }


async def test_a_json_number_keeps_all_its_digits(world):
    body = '{"items": [{"member": "NOVLO", "total_margin": 12345678901234567.89}]}'
    await world["feed"].raw("POST", "/v1/figures", content=body, headers={"Content-Type": "application/json"})
    assert (await world["alp1"].member("NOVLO")).values["TMR"] == Decimal("12345678901234567.89")


async def test_only_a_value_strictly_above_breaches_and_the_breach_is_latched(world):
    await set_limit(world)
    await world.post_figures("NOVLO", total_margin=1_000_000)
    assert await breached(world) == []

    spike = [{"member": "NOVLO", "total_margin": amount} for amount in ("1000000.01", 5)]
    await world["feed"].post_figures(spike)
    raised = await set_limit(world, amount=9_000_000)

    assert await breached(world) == [("ALPFR", 1)]
    assert raised.warnings == ["The breach of TMR level 1 stays until it is released."]
    assert (await world["alp1"].refused("delete_arp_limit", **LIMIT)).code == "limit_breached"


async def test_one_figure_breaches_every_level_and_the_most_severe_releases_them_all(world):
    for level in (1, 2, 3):
        await set_limit(world, level=level, amount=level * 1_000, delay_ms=300 if level == 2 else None)
    await set_limit(world, "nov1", maintainer="NOVLO", amount=1_000)
    await world.post_figures("NOVLO", total_margin=5_000)
    assert [event.detail["level"] for event in await world["alp1"].all_events("limit_breached")] == [
        1,
        1,
        2,
        3,
    ]
    assert (await world["alp1"].member("NOVLO")).delay_ms == 300

    lower = await world["alp1"].refused("release_arp_limit", **LIMIT | {"level": 2}, reason="Early")
    assert (lower.status, lower.code) == (409, "higher_level_breached")
    released = await release_limit(world, level=3)

    assert await breached(world) == [("NOVLO", 1)]
    assert await statuses(world) == {}
    assert "the next figure breaches it again" in released.warnings[0]
    await world.post_figures("NOVLO", total_margin=5_000)
    assert [reason for *_, reason in await legal(world)] == ["breach"] * 2 + ["breach_released"] * 2 + [
        "breach"
    ] * 2


async def test_a_limit_below_the_value_breaches_at_once_and_the_preview_says_so_first(world):
    await world.post_figures("NOVLO", total_margin=2_000_000)
    command = {"type": "set_arp_limit", **LIMIT, "level": 3, "amount": 1_000_000}

    preview = await world["alp1"].preview(command)
    assert preview.warnings == ["TMR is 2,000,000 EUR: this limit breaches at once."]
    assert await statuses(world) == {}

    assert (await world["alp1"].submit(command)).events == preview.events
    assert await statuses(world) == {"NOVLO": "HALT"}


async def test_levels_out_of_order_draw_a_warning(world):
    await set_limit(world, level=3, amount=1_000)
    [warning] = (await set_limit(world, amount=2_000)).warnings
    assert warning == "Levels are out of order: TMR level 1 (2,000) is not below TMR level 3 (1,000)."


async def test_a_cms_breach_halts_its_ncms_and_only_the_house_releases_it(world):
    own = {"member": "ALPFR", "level": 3}
    await set_limit(world, "ops1", **own)
    await world.post_figures("ALPFR", total_margin=2_000_000)
    assert await legal(world) == [
        ("ALPFR", "ALPFR", "breach"),
        ("NOVLO", "NOVLO", "clearer_breach"),
        ("ORBAM", "ORBAM", "clearer_breach"),
    ]
    [cause] = (await world["nov1"].member("NOVLO")).causes
    assert (cause.text, cause.lifted_by) == ("Its clearer ALPFR is halted", ["HOUSE"])

    assert (await world["alp1"].refused("release_arp_limit", **LIMIT | own, reason="Mine")).status == 403
    await release_limit(world, "ops1", **own)
    assert await statuses(world) == {}


async def test_a_bad_limit_names_its_field_and_changes_nothing(world):
    cases = [
        *(
            ({"amount": amount}, "amount")
            for amount in (0, -1_000, 1_500, "1000.5", "NaN", "1e30", "lots", True, None)
        ),
        *(({"level": 2, "delay_ms": delay}, "delay_ms") for delay in (249, 5_001, -1)),
        ({"delay_ms": 500}, "delay_ms"),
        ({"level": 4}, "level"),
        ({"level": True}, "level"),
        ({"member": "ALPFR", "level": 2}, "level"),
        ({"risk_type": "VAR"}, "risk_type"),
        ({"maintainer": "BERZH"}, "maintainer"),
        ({"member": "nov"}, "member"),
        ({"ammount": 1}, "ammount"),
    ]
    for fields, field in cases:
        refusal = await world["ops1"].refused("set_arp_limit", **LIMIT | {"amount": 1_000} | fields)
        assert (refusal.status, refusal.field) == (422, field)
        assert field in str(refusal)
    assert await world["ops1"].arp_limits() == []


async def test_one_unknown_member_refuses_a_whole_batch_of_figures(world):
    with pytest.raises(Refused, match="NOONE"):
        await world["feed"].post_figures([{"member": "NOVLO", "total_margin": 1}, {"member": "NOONE"}])
    assert (await world["ops1"].member("NOVLO")).values == {}


async def test_early_warning_headroom_and_time_to_the_limit(make_world):
    world = make_world(settings=Settings(early_warning_percent=70))
    await set_limit(world)
    for total in (600_000, 650_000, 700_000):
        world.clock.advance(seconds=10)
        await world.post_figures("NOVLO", total_margin=total)

    member = await world["alp1"].member("NOVLO")

    assert (member.condition, member.trend) == ("WARN", [60, 65, 70])
    [limit] = member.limits
    assert (limit.utilisation, limit.headroom, limit.seconds_to_limit) == (70, 300_000, 60)


async def test_the_board_sends_what_changed_and_notices_a_silent_feed(world):
    first = await world["alp1"].board()
    assert (first.complete, len(first.members), first.feed_silent) == (True, 3, False)
    await world.post_figures("NOVLO", total_margin=1)
    await world.post_figures("KITPA", total_margin=1)

    second = await world["alp1"].board(first.cursor)
    assert (second.complete, [member.id for member in second.members]) == (False, ["NOVLO"])

    await world["ops1"].do("change_clearer", member="ORBAM", clearer="BERZH")
    world.clock.advance(seconds=31)
    third = await world["alp1"].board(second.cursor)
    assert (third.complete, [member.id for member in third.members], third.feed_silent) == (
        True,
        ["ALPFR", "NOVLO"],
        True,
    )


async def test_the_record_says_when_a_delay_or_the_delete_flag_goes(world):
    await set_limit(world, level=2, delay_ms=1_000, delete_orders=True)
    [event] = (await set_limit(world, level=2)).events
    assert event.text == "TMR level 2 set to 1,000,000 EUR; delay 0 ms, was 1,000; no longer deletes orders"


async def test_a_server_never_checks_figures_against_what_it_only_remembers(world):
    peer = world.second_server()
    await world.post_figures("NOVLO", variation_margin=400_000)
    await peer.post_figures("NOVLO", variation_margin=600_000)
    await world.post_figures("NOVLO", option_premium=100_000)
    await set_limit(peer, risk_type="CASH")
    peer.close()
    await world.post_figures("NOVLO", option_premium=200_000)
    with world.backend.previewing() as tx:
        assert take_figures(tx, [Figures(member="NOVLO", variation_margin=9_000_000)]).breaches == 1

    assert (await world.post_figures("NOVLO", option_premium=400_000)).breaches == 0
    assert (await world.post_figures("NOVLO", option_premium=400_001)).breaches == 1
