import pytest

from api_client import Refused
from api_client.tsl import TslApi
from backend.db.tables import users
from domain.tsl.edits import Capacity, Definition, Product, Trader
from domain.tsl.queries import DifferenceQuery, ListQuery, Window

DESK = Definition("participant", "NOVLO", "INDEX_FUTURES", "DESK1", limit=100)
BLOCK = Definition("participant", "NOVLO", user="TRD003", product="OESX", limit=0)
CAP = Definition("clearer", "NOVLO", "INDEX_FUTURES", limit=50)

one_database = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


async def drafted(client, *edits, **options):
    api = TslApi(client)
    return await api.draft((await api.add_draft(edits, **options)).id)


async def defined(world):
    return (await TslApi(world["ops1"]).definitions(ListQuery())).total


async def set_levels(world, user, **levels):
    with world.backend.writing() as tx:
        held = tx.scalar(users.select().with_only_columns(users.c.levels).where(users.c.id == user))
        tx.execute(users.update().where(users.c.id == user).values(levels=held | levels))


async def test_the_second_user_sees_the_same_difference_and_it_applies_once(world):
    await set_levels(world, "nov1", own_tsl=1)
    draft = await drafted(world["nov1"], DESK, BLOCK)
    assert draft.changes == {"unlimited": 0, "blocked": 1, "rise": 0, "fall": 4}
    outcome = await world["nov1"].do("apply_tsl_draft", draft=draft.id)
    assert (outcome.status, await defined(world)) == ("pending", 0)

    await TslApi(world["nov1"]).add_draft([BLOCK._replace(limit=9)], extends=draft.id)
    assert (await world["nov2"].request_details(outcome.request_id)).consequences.result[
        "changes"
    ] == draft.changes
    first, second = [
        await TslApi(world[user]).difference(draft.id, DifferenceQuery()) for user in ("nov1", "nov2")
    ]
    assert first == second
    await world["nov2"].approve(outcome.request_id)
    limits = [each.limit for each in (await TslApi(world["nov1"]).definitions(ListQuery())).items]
    assert limits == [100, 0]
    assert (await world["nov2"].refused("apply_tsl_draft", draft=draft.id)).code == "draft_applied"


@one_database
async def test_every_bad_row_is_named_and_nothing_applies(world):
    bad = [BLOCK._replace(product="NONE"), DESK, CAP, DESK._replace(participant="ORBAM")]
    draft = await drafted(world["nov1"], *bad, file="mine.csv", rows=[2, 3, 5, 6])
    found = [(each.file, each.row, each.code) for each in draft.problems]
    assert found == [
        ("mine.csv", 2, "unknown_product"),
        ("mine.csv", 5, "wrong_actor"),
        ("mine.csv", 6, "member_not_found"),
    ]
    assert (await world["nov1"].refused("apply_tsl_draft", draft=draft.id)).code == "draft_has_problems"
    assert await defined(world) == 0


@one_database
async def test_a_draft_cannot_probe_what_is_hidden(world):
    await world["nov1"].do("set_tsl", **DESK._asdict())
    guesses = (
        DESK,
        DESK._replace(limit=1),
        DESK._replace(user_group="NONE"),
        Trader("NOVLO", "TRD001", "DESK1"),
    )
    assert [each.code for each in (await drafted(world["alp1"], *guesses)).problems] == ["wrong_actor"] * 4
    own = await drafted(world["nov1"], BLOCK)
    for user in "alp1", "ber1":
        with pytest.raises(Refused, match="not found"):
            await TslApi(world[user]).draft(own.id)
    assert (await world["ops1"].refused("apply_tsl_draft", draft=own.id)).status == 403
    with pytest.raises(Refused, match="no privilege"):
        await TslApi(world["alpview"]).add_draft([CAP])


@one_database
async def test_a_cms_export_of_its_clients_traders_changes_nothing(world):
    exported = [Trader(**vars(each)) for each in (await TslApi(world["alp1"]).traders(ListQuery())).items]
    assert ("NOVLO", "TRD001", None) in [each[:3] for each in exported]
    draft = await drafted(world["alp1"], *exported)
    assert (draft.problems, sum(draft.edits.values())) == ([], 0)
    altered = await drafted(world["alp1"], exported[0]._replace(enabled=False), Trader("NOVLO", "NEW001"))
    assert [each.code for each in altered.problems] == ["wrong_actor"] * 2


async def test_a_draft_says_when_its_ground_has_moved(world):
    api, own, clearers = (
        TslApi(world["nov1"]),
        await drafted(world["nov1"], DESK),
        await drafted(world["alp1"], CAP),
    )
    await world["alp1"].do("set_tsl", **CAP._replace(participant="ORBAM")._asdict())
    assert not (await api.draft(own.id)).outdated
    await world["nov2"].do("set_tsl", **BLOCK._asdict())
    assert (await api.draft(own.id)).outdated
    assert not (await TslApi(world["alp1"]).draft(clearers.id)).outdated
    assert (await world["nov1"].refused("apply_tsl_draft", draft=own.id)).code == "draft_outdated"
    await world["nov1"].do("apply_tsl_draft", draft=(await api.refresh_draft(own.id)).id)
    assert (await defined(world), await api.drafts()) == (3, [])


@one_database
async def test_each_privilege_that_a_draft_uses_is_needed_of_both_users(world):
    draft = await drafted(world["alp1"], CAP, Trader("ALPFR", "OWN001"))
    await set_levels(world, "alp1", client_tsl=0)
    assert (await world["alp1"].refused("apply_tsl_draft", draft=draft.id)).code == "privilege_missing"
    await set_levels(world, "alp1", client_tsl=2, own_tsl=1)
    await set_levels(world, "alp2", client_tsl=1)
    outcome = await world["alp1"].do("apply_tsl_draft", draft=draft.id)
    with pytest.raises(Refused, match="alp2 lacks"):
        await world["alp2"].approve(outcome.request_id)
    assert await defined(world) == 0


async def test_a_large_draft_brings_its_own_names_and_is_summed_up_in_the_log(world):
    products = [Product(f"P{number}", "NEW") for number in range(60)]
    limit = Definition("participant", "KITPA", user="T1", product="P7", limit=3)
    draft = await drafted(
        world["ops1"], *products, Trader("KITPA", "T1"), Capacity("KITPA", "P1", False), limit
    )
    assert draft.warnings == ["60 new products without a kind will count as futures"]
    outcome = await world["ops1"].do("apply_tsl_draft", draft=draft.id)
    assert len(outcome.events) == 3
    for user, visible in ("ops1", 63), ("ber1", 61), ("nov1", 60):
        assert (
            await TslApi(world[user]).edits_of_version(outcome.result["version"], Window())
        ).total == visible


async def test_half_an_upload_is_no_draft(world):
    api = TslApi(world["nov1"])
    half = await api.add_draft([DESK], partial=True)
    assert await api.drafts() == []
    assert (await world["nov1"].refused("apply_tsl_draft", draft=half.id)).code == "draft_partial"


async def test_undoing_discarding_and_forgetting(world):
    api = TslApi(world["nov1"])
    first = await api.add_draft([DESK], name="Desk")
    second = await api.add_draft([BLOCK], extends=first.id)
    assert [(each.name, each.rows) for each in await api.drafts()] == [("Desk", 2)]
    with pytest.raises(Refused, match="Only nov1"):
        await TslApi(world["nov2"]).discard_draft(second.id)
    await api.discard_draft(second.id, back_to=first.id)
    assert await api.drafts() == [first]
    await api.discard_draft((await api.add_draft([BLOCK], extends=first.id)).id)
    assert await api.drafts() == []
    await api.add_draft([DESK])
    world.clock.advance(days=32)
    world.run_periodic_jobs()
    assert await api.drafts() == []
