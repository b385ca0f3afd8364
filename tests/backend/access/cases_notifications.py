from tests.support.access import route, who


async def cases(world):
    return [route("GET /v1/storage", who())]
