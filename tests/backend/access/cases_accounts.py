from tests.support.access import ADMINS, CM, HOUSE, command, who
from tests.support.accounts import new_colleague


async def cases(world):
    await new_colleague(world, "alp3")
    return [command("confirm_user", who([HOUSE, CM], ADMINS), user="alp3")]
