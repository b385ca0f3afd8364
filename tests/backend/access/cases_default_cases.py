from tests.domain.fx.efforts import day
from tests.support.access import CM, HOUSE, LIMIT_KEEPERS, NCM, RIVAL, command, route, who
from tests.support.default import list_contracts, record_default

CLOSE_OUT = {
    "member": CM,
    "reason": "Test",
    "trades": [{"contract": "FESX", "quantity": 1, "price": 9, "client": NCM}],
    "prices": [{"contract": "FESX", "source": "trade", "price": 1}],
}


async def cases(world):
    await list_contracts(world)
    await record_default(world, CM)
    await world["ops1"].do("close_out_member", **CLOSE_OUT)
    house, prices = who(HOUSE, LIMIT_KEEPERS), [{"product": "FESX", "contract": "NEAR", "price": 1}]
    return [
        command("set_penalty_rate", house, percent=1),
        command("record_default", house, member=RIVAL, amount=1, due=str(day(0)), reason="Test"),
        command("explain_default", who([HOUSE, CM], LIMIT_KEEPERS), member=CM, explanation="Test"),
        command("record_late_payment", house, member=CM, amount=1),
        command("close_out_member", house, **CLOSE_OUT),
        command("realise_collateral", house, member=CM, amount=1),
        command("end_default_case", house, member=CM, reason="Test"),
        command("set_settlement_contracts", house, contracts=[]),
        command("set_settlement_prices", house, day=str(day(0)), prices=prices, reason="Test"),
        route("GET /v1/default/cases", who()),
        route("GET /v1/default/notice", who([HOUSE, CM, NCM]), params={"member": NCM}),
        route("GET /v1/settlement-prices", who()),
    ]
