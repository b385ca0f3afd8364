import pytest

from api_client.reports import ReportsApi
from formats.limit_files import draft_from, write_limit_table
from tests.support.arp import LIMIT, set_limit, statuses
from tests.support.reports import EXAMPLES


async def test_the_preview_names_what_would_breach_and_the_import_does_it(world):
    alp, draft = world["alp1"], draft_from(EXAMPLES / "arp/limits.csv")
    await world.post_figures("ORBAM", variation_margin=6_000_000)
    preview = await alp.preview(draft)
    assert preview.warnings == ["ORBAM breaches at once. CASH level 3: 6,000,000 above 5,000,000 EUR."]
    assert (await alp.arp_limits(), await statuses(world)) == ([], {})
    await alp.submit(draft.model_copy(update={"expected_version": preview.result["version"]}))
    assert (len(await alp.arp_limits()), await statuses(world)) == (4, {"ORBAM": "HALT"})


async def test_every_bad_entry_is_named_and_nothing_is_set(world):
    good = LIMIT | {"amount": 1_000}
    bad = [
        {"level": 3, "amount": 1_500},
        {"member": "KITPA"},
        {"amount": 2_000},
        {"level": 2, "currency": "CHF"},
    ]
    refusal = await world["alp1"].refused(
        "import_arp_limits", limits=[good, good, *(good | each for each in bad)]
    )
    assert refusal.status == 404
    assert [(each["place"], each["code"]) for each in refusal.problem["problems"]] == [
        ("entry 3", "invalid_amount"),
        ("entry 4", "member_not_found"),
        ("entry 5", "contradiction"),
        ("entry 6", "wrong_currency"),
    ]
    assert (await world["nov1"].refused("import_arp_limits", limits=[good])).status == 403
    assert await world["ops1"].arp_limits() == []


async def test_a_draft_on_limits_that_have_changed_is_refused(world):
    draft = draft_from(EXAMPLES / "arp/limits.xml")
    seen = draft.as_given() | {"expected_version": (await world["alp1"].preview(draft)).result["version"]}
    await set_limit(world, "alp2")
    assert (await world["alp1"].refused(**seen)).code == "stale_version"


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_an_export_imports_again_unchanged(world, tmp_path):
    alp = world["alp1"]
    await set_limit(world, level=2, delay_ms=750, delete_orders=True)
    await set_limit(world, "nov1", maintainer="NOVLO", risk_type="NDM")
    await set_limit(world, "ops1", member="ALPFR", level=3)
    (tmp_path / "limits.xml").write_bytes(await ReportsApi(alp).limits_as_fixml())
    for name in ("limits.csv", "limits.xlsx"):
        write_limit_table(tmp_path / name, await alp.arp_limits())
    for name in ("limits.xml", "limits.csv", "limits.xlsx"):
        result = (await alp.submit(draft_from(tmp_path / name))).result
        assert (result["new"], result["changed"], result["unchanged"]) == (0, 0, 3)


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_fixml_keeps_the_delay_and_only_the_final_order_of_levels_counts(world):
    await set_limit(world, level=2, delay_ms=750, delete_orders=True)
    assert (await world["alp1"].submit(draft_from(EXAMPLES / "arp/limits.xml"))).warnings == []
    second = (await world["alp1"].arp_limits())[1]
    assert (second.amount, second.delay_ms, second.delete_orders) == (40_000_000, 750, True)
    (warning,) = (
        await world["alp1"].do("import_arp_limits", limits=[LIMIT | {"amount": 45_000_000}])
    ).warnings
    assert warning.startswith("NOVLO: Levels are out of order")
