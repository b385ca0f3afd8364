from tests.domain.fx.efforts import at, day, quote, tried
from tests.support.access import HOUSE, LIMIT_KEEPERS, NCM, command, route, who
from tests.support.default import request_mip, stock_book

BOOK = (*(f"NOVLO P{number} own 40" for number in range(1, 6)), "KITPA P1 own -200")


async def cases(world):
    """MIP-1 is scheduled, MIP-2 announced, MIP-3 accepted and MIP-4 requested."""
    house = world["ops1"]
    await stock_book(world, *BOOK)
    for number in range(1, 5):
        await request_mip(world, account=f"P{number}", quantity=40)
    for number in range(1, 4):
        await house.do("review_mip", case=f"MIP-{number}", accept=True)
    world.clock.now = at(1, 9)
    for case in ("MIP-1", "MIP-2"):
        await house.do("announce_mip", case=case)
    await house.do("postpone_mip", case="MIP-2", execution_day=day(8))
    world.clock.now = at(5, 19)
    await stock_book(world, *BOOK, close=5)
    await house.do("report_mip_efforts", case="MIP-1", efforts=tried(range(1, 6)))
    await house.do("confirm_mip", case="MIP-1", quantity=30)
    await house.do("decide_mip", case="MIP-1", accept=True)
    world.clock.now = at(6, 8)

    houses, requesters = who(HOUSE, LIMIT_KEEPERS), who([HOUSE, NCM], LIMIT_KEEPERS)
    return [
        command("request_mip", requesters, member=NCM, account="P5", contract="AUD/USD", quantity=1),
        command("report_mip_efforts", requesters, case="MIP-2", efforts=[quote(2).model_dump(mode="json")]),
        command("confirm_mip", requesters, case="MIP-2", quantity=1),
        command("withdraw_mip", requesters, case="MIP-2", reason="Test"),
        command("review_mip", houses, case="MIP-4", accept=True),
        command("announce_mip", houses, case="MIP-3"),
        command("decide_mip", houses, case="MIP-2", accept=False, reasons="Test"),
        command("postpone_mip", houses, case="MIP-2", execution_day=str(day(9))),
        command("execute_mip", houses, case="MIP-1"),
        route("GET /v1/fx/cases", who()),
    ]
