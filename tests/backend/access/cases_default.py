from tests.domain.default.funds import fund
from tests.support.access import CM, HOUSE, LIMIT_KEEPERS, RIVAL, command, route, who


async def cases(world):
    stored = fund("ALPFR EQ 60", "BERZH EQ 25").model_dump(mode="json", exclude={"parameters"})
    await world["ops1"].do("set_default_fund", **stored)
    await world["ops1"].do("declare_default", defaulter=RIVAL, losses={"EQ": 200_000_000})
    house, clearers = who(HOUSE, LIMIT_KEEPERS), who([HOUSE, CM, RIVAL])
    return [
        command("set_default_fund", house, **stored),
        command("set_fund_rank", house, member=CM, rank="juniorised"),
        command("set_fund_parameters", house, ssitg=1),
        command("declare_default", house, defaulter=CM),
        command("record_recovery", house, defaulter=RIVAL, amount=1),
        command("clear_default", house, reason="Test"),
        route("GET /v1/default/fund", clearers),
        route("POST /v1/default/waterfall", clearers, json={}),
    ]
