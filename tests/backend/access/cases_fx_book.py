from tests.domain.fx.efforts import at, day
from tests.support.access import CM, HOUSE, LIMIT_KEEPERS, NCM, RIVALS_NCM, SISTER, command, route, who
from tests.support.default import stock_book

PAIR = {"contract": "AUD/USD"}
OFFER = PAIR | {"case": "DMP-2", "member": NCM, "account": "P1"}


async def cases(world):
    """DMP-1 has ended, and DMP-2 is trading."""
    house, notice = world["ops1"], {"notice": "Test", "ends_at": at(0, 17).isoformat()}
    await stock_book(world, "ORBAM P1 own 10", "KITPA P1 own 90", "NOVLO P1 own -60", "BERZH P1 own -40")
    await house.do("open_dmp", member=SISTER, **notice)
    await house.do("end_dmp", case="DMP-1", prices={"AUD/USD": 1})
    await house.do("open_dmp", member=RIVALS_NCM, **notice)
    await house.do("make_dmp_offer", **OFFER, quantity=5, price=1)
    await house.do("allot_dmp_offer", **OFFER, quantity=5)
    other = {"contract": "GBP/USD", "member": CM, "account": "P1", "tier": "own", "position": 1}
    await house.do("import_fx_positions", day=day(-1), positions=[other])

    houses, volunteers = who(HOUSE, LIMIT_KEEPERS), who([HOUSE, NCM], LIMIT_KEEPERS)
    close = {"day": str(day(-1))}
    late = PAIR | {"position": 1, "trade_day": str(day(-1)), "transfer_day": str(day(0))}
    return [
        command("import_fx_positions", houses, **close, positions=[other]),
        command("import_fx_prices", houses, prices=[PAIR | close]),
        command("set_fx_price", houses, **PAIR, **close, settlement=1, reason="Test"),
        command("delist_fx_contract", houses, **PAIR, price=1, reason="Test"),
        command("open_dmp", houses, member=CM, **notice),
        command("make_dmp_offer", volunteers, **OFFER, quantity=5, price=1),
        command("allot_dmp_offer", houses, **OFFER, quantity=5),
        command("confirm_dmp_offer", volunteers, **OFFER, quantity=5),
        command("withdraw_dmp_offer", volunteers, **OFFER),
        command("move_dmp_end", houses, case="DMP-2", **notice),
        command("end_dmp", houses, case="DMP-2", prices={"AUD/USD": 1}),
        command("cancel_dmp", houses, case="DMP-2", reason="Test"),
        route("GET /v1/fx/cases", who(), public=(SISTER, RIVALS_NCM)),
        route("GET /v1/fx/contracts", who()),
        route("GET /v1/fx/prices", who(), params=PAIR),
        route("GET /v1/fx/positions", who()),
        route("GET /v1/fx/transfer", who(), params=late),
        route("GET /v1/fx/projections", who()),
        route("GET /v1/fx/terminations", who()),
        route("GET /v1/fx/draw", who(HOUSE), params=PAIR | {"case": "DMP-1"}),
    ]
