from api_client.pretrade import PretradeApi
from tests.support.orders import SCOPE, add, limits, post, reasons, set_book, set_interval

BOOK = SCOPE | {"volume": 10}
INTERVAL = SCOPE | {"seconds": 1, "violation_threshold": 1, "max_lots": 1}


async def test_who_sets_which_limit_and_to_what(world):
    for user, command, fields, status in [
        ("ber1", "set_book_limit", BOOK, 404),
        ("nov1", "set_book_limit", BOOK, 403),
        ("alpview", "set_book_limit", BOOK, 403),
        ("alp1", "set_book_limit", BOOK | {"subgroup": "TRD"}, 403),
        ("alp1", "set_book_limit", BOOK | {"member": "ALPFR"}, 403),
        ("nov1", "set_interval_limit", INTERVAL | {"seconds": 0}, 403),
        ("alp1", "set_book_limit", SCOPE, 422),
        ("alp1", "set_book_limit", BOOK | {"product": "NONE"}, 422),
        ("alp1", "set_book_limit", BOOK | {"account": "G1"}, 422),
        ("nov1", "set_book_limit", BOOK | {"trader": "NOBODY"}, 422),
        ("nov1", "set_book_limit", BOOK | {"trader": "TRD001", "subgroup": "TRD"}, 422),
        ("alp1", "set_interval_limit", INTERVAL | {"seconds": 86_401}, 422),
        ("alp1", "set_interval_limit", INTERVAL | {"violation_threshold": 10}, 422),
        ("alp1", "set_interval_limit", INTERVAL | {"max_lots": None}, 422),
        ("alp1", "set_book_limit", BOOK | {"expected_version": 5}, 409),
        ("alp1", "delete_book_limit", SCOPE, 404),
    ]:
        assert (await world[user].refused(command, **fields)).status == status, (user, fields)
    assert await limits(world) == []
    await set_book(world, "ops1", volume=1, member="ALPFR")
    await set_book(world, "ops1", volume=1, account="a1")
    assert "No trader" in (await set_book(world, "nov1", volume=1, subgroup="NEW")).warnings[0]
    assert [(each.maintainer, each.may_change) for each in await limits(world, "alp1")] == [
        ("HOUSE", False), ("ALPFR", True), ("NOVLO", False),
    ]  # fmt: skip


async def test_a_book_limit_counts_what_is_already_working_and_blocks_at_once(world):
    await post(world, add(70), add(7, side="sell"), add(500, tsl_type="tes"), add(9, account="P1"))
    assert "blocks NOVLO in FESX" in (await set_book(world, volume=50, delta_short=10)).warnings[0]
    (limit,) = await limits(world)
    assert [(each.count, each.resumes_at, each.blocking) for each in limit.counters] == [
        (77, 35, True),
        (7, 7, False),
    ]
    assert limit.lifted_by == "42 lots of volume filled or cancelled, or a limit of 110 or more."
    assert len(await world["ops1"].all_events("legal_message")) == 2
    assert "stays blocked" in (await set_book(world, volume=109)).warnings[0]
    assert await reasons(world, add()) == ["book_limit"]
    assert (await set_book(world, volume=110)).events[-1].type == "pretrade_block_lifted"
    assert await reasons(world, add()) == [None]


async def test_an_interval_block_ends_when_the_limit_is_set_deleted_or_the_day_ends(world):
    async def next_day():
        world.clock.advance(days=1)

    for lift in (
        lambda: set_interval(world, max_lots=5),
        next_day,
        lambda: world["alp1"].do("delete_interval_limit", **SCOPE),
    ):
        await set_interval(world, max_lots=5)
        assert await reasons(world, add(6), add(1)) == ["interval_limit"] * 2
        await lift()
        assert await reasons(world, add(5)) == [None]
    assert len(await world["nov1"].all_events("pretrade_block_lifted")) == 3


async def test_an_order_stays_with_the_subgroup_in_which_it_was_entered(world):
    await set_book(world, "nov1", volume=100, subgroup="TRD")
    await post(world, add(10, "a"))
    await world["nov1"].do("set_trader", participant="NOVLO", user="TRD001", subgroup="NEW")
    await post(world, add(20))
    assert (await limits(world))[0].worst.count == 10
    await post(world, {"action": "cancel", "id": "a"})
    assert (await limits(world))[0].worst.count == 0


async def test_an_import_applies_whole_and_leaves_unchanged_limits_blocked(world):
    await set_interval(world, **INTERVAL)
    await post(world, add(2))
    bad = [BOOK, BOOK | {"product": "NONE"}, BOOK | {"member": "KITPA"}, BOOK]
    refused = await world["alp1"].refused("import_pretrade_limits", book_limits=bad)
    assert (refused.status, len(refused.problem["problems"]), len(await limits(world))) == (404, 3, 1)
    many = [BOOK | {"subgroup": f"S{number}"} for number in range(10_001)]
    assert (await world["nov1"].refused("import_pretrade_limits", book_limits=many)).status == 413
    own = BOOK | {"trader": "TRD001"}
    outcome = await world["nov1"].do("import_pretrade_limits", interval_limits=[INTERVAL], book_limits=[own])
    assert outcome.result["summary"] == "1 new, 0 changed, 1 unchanged."
    assert [each.blocked for each in await limits(world)] == [True, False]


async def test_the_old_clearers_limits_and_stops_fall_away(world):
    await set_book(world, volume=0)
    await post(world, add())
    await set_book(world, "nov1", volume=5, trader="TRD001")
    await world.with_four_eyes("alp1", "stop_trader", member="NOVLO", trader="TRD001", reason="Runaway")
    await world["ops1"].do("change_clearer", member="NOVLO", clearer="BERZH")
    assert await reasons(world, add(5), add(1)) == [None, "book_limit"]
    assert await world["ber1"].all_events("pretrade_limit_deleted", "trader_released") == []
    assert [each.limit for each in (await PretradeApi(world["ber1"]).refusals()).items] == [5]


async def test_lists_put_the_worst_first_and_filter_by_words(world):
    await set_interval(world, max_lots=10, seconds=5)
    await set_book(world, volume=20)
    await post(world, add(9), add(30, "big", trader="TRD002", product="FDAX"))
    assert [each.limit_type for each in await limits(world)] == ["interval", "book"]
    world.clock.advance(seconds=5)
    assert [(each.limit_type, each.worst.count) for each in await limits(world)] == [
        ("book", 9),
        ("interval", 0),
    ]
    assert [each.limit_type for each in await limits(world, offset=1)] == ["interval"]
    assert [len(await limits(world, text=text)) for text in ("novlo BOOK", "%", "blocked")] == [1, 0, 0]
    api = PretradeApi(world["alp1"])
    assert [each.id for each in (await api.orders(text="fdax")).items] == ["big"]
    assert [(each.trader, each.lots) for each in (await api.traders(limit=2)).items] == [
        ("TRD002", 30),
        ("TRD001", 9),
    ]
