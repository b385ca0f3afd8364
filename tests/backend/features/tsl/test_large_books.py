"""A large version is written in slices, and other features read only the parts that they look up."""

from itertools import product
from random import Random

import pytest
from sqlalchemy import func, select

from api_client import Refused
from api_client.tsl import TslApi
from backend.core.resources import ContinueInWorker
from backend.features.tsl import draft_effects, journal, paged_book, pages, tables
from backend.features.tsl.journal import current_book
from domain.errors import Conflict
from domain.tsl.edits import TSL_TYPES, Capacity, Definition, Product, Trader

MANY = [Trader("NOVLO", f"T{number}") for number in range(1_200)]

one_database = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


async def imported(client, edits):
    return await client.do("apply_tsl_draft", draft=(await TslApi(client).add_draft(edits)).id)


def count(world, table):
    with world.backend.reading() as session:
        return session.scalar(select(func.count()).select_from(table))


@pytest.mark.parametrize("few", [0, 1_000])
async def test_the_paged_book_gives_the_limits_of_the_whole(world, monkeypatch, few):
    monkeypatch.setattr(paged_book, "FEW_OF_PARTICIPANT", few)
    monkeypatch.setattr(paged_book, "FEW_OF_EXCHANGE", few)
    random, peer = Random(few), world.second_server()
    members, users, products, groups = ["NOVLO", "KITPA"], "ABC", "AXY", "AG"
    everything = [Product(name, groups[place % 2]) for place, name in enumerate(products)]
    everything += [Trader(member, user, "A") for member, user in product(members, users)]
    await imported(world["ops1"], everything)
    for _ in range(12):
        member, user, name, group = map(random.choice, (members, users, products, groups))
        value = {"tsl_type": random.choice(TSL_TYPES[:2]), "limit": random.choice([None, 1, 2, 3])}
        choices = [
            Capacity(member, name, random.random() < 0.5),
            Trader(member, "B", random.choice(["A", None])),
            Definition("exchange", None, group, **value),
            Definition("clearer", member, group, **value),
            Definition("participant", member, group, "A", **value),
            Definition("participant", member, user=user, product=name, **value),
        ]
        await imported(world["ops1"], random.sample(choices, 3))
        with world.backend.reading() as session:
            whole = journal.current(session).book
        with peer.backend.reading() as session:
            paged = current_book(session)
            for place in product(members, users, products, TSL_TYPES):
                assert (paged.limit(*place), paged.decide(*place)) == (
                    whole.limit(*place),
                    whole.decide(*place),
                )
            assert paged.trader("NOVLO", "NONE") is paged.trader("NOONE", "A") is None
            assert dict(paged.participant("KITPA").traders) == whole.participant("KITPA").traders
    peer.close()


@one_database
async def test_a_server_leaves_a_large_book_to_its_worker(world, monkeypatch):
    for module in journal, paged_book:
        monkeypatch.setattr(module, "LARGE", 1_000)
    await imported(world["nov1"], MANY)
    await world["alp1"].do("set_tsl", **Definition("clearer", "NOVLO", "INDEX_FUTURES", limit=5)._asdict())
    peer = world.second_server()
    peer.backend.has_workers = True
    with peer.backend.reading() as session:
        assert current_book(session).limit("NOVLO", "T7", "FESX", "on_book") == 5
        for whole in journal.current, lambda _: list(current_book(session).participant("NOVLO").traders):
            with pytest.raises(ContinueInWorker):
                whole(session)
    await peer["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    with peer.backend.reading() as session:
        assert current_book(session).limit("NOVLO", "T7", "FESX", "on_book") is None
    peer.close()


async def test_slices_that_are_never_switched_on_stay_unseen_and_are_deleted(world, monkeypatch):
    def refuse(token, tx):
        raise Conflict("too_late", "Refused at the last moment.")

    before = count(world, tables.pages)
    with monkeypatch.context() as patch, pytest.raises(Refused, match="last moment"):
        patch.setattr(pages, "_keep", refuse)
        await imported(world["nov1"], MANY)
    assert count(world, tables.pages) > before + pages.SLICE_PAGES
    await imported(world["nov1"], MANY[1:400])
    world.backend.memory.clear()
    with world.backend.reading() as session:
        assert current_book(session).trader("NOVLO", "T0") is None
        assert len(journal.current(session).book.participant("NOVLO").traders) == 402
    world.clock.advance(hours=2)
    world.run_periodic_jobs()
    with world.backend.reading() as session:
        kept = session.scalar(select(func.sum(tables.pages.c.size)))
    assert (kept, count(world, tables.staged), count(world, tables.draft_edits)) == (6 + 399, 0, 1)


async def test_a_discarded_draft_leaves_no_edits_but_spares_a_branch(world):
    api = TslApi(world["nov1"])
    first = await api.add_draft(MANY[:1])
    branch = await api.add_draft(MANY[1:2], extends=first.id)
    second = await api.add_draft(MANY[2:3], extends=first.id)
    await api.discard_draft((await api.add_draft(MANY[3:4], extends=second.id)).id)
    assert (await api.draft(branch.id)).edits["users"] == count(world, tables.draft_edits) == 2


@one_database
async def test_a_forbidden_part_is_refused_before_its_items_and_a_bad_one_early(world):
    body = {"edits": {"users": [{}] * 5_000}}
    assert (await world["alpview"].raw("POST", "/v1/tsl/drafts", json=body)).status_code == 403
    too_long = await world["nov1"].raw("POST", "/v1/tsl/drafts", json={"edits": {"users": [{}] * 10_001}})
    assert (too_long.status_code, "at most 10000" in too_long.json()["detail"]) == (422, True)


@one_database
async def test_the_check_of_a_draft_says_where_it_gave_up(world, monkeypatch):
    monkeypatch.setattr(draft_effects, "MAX_PROBLEMS", 2)
    api = TslApi(world["ber1"])
    draft = await api.draft((await api.add_draft(MANY[:5])).id)
    assert [(each.row, each.code) for each in draft.problems][1:] == [
        (2, "member_not_found"),
        (2, "too_many_problems"),
    ]
