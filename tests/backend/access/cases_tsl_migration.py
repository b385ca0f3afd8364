from tests.support.access import HOUSE, HOUSE_ADMIN, command, route, who


async def cases(world):
    await world["ops1"].do("start_tsl_migration")
    return [command("end_tsl_migration", who(HOUSE, HOUSE_ADMIN)), route("GET /v1/tsl/differences", who())]
