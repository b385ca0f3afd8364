from sqlalchemy import update

from backend.db.tables import users
from tests.support.access import ADMINS, CM, HOUSE, NCM, command, route, who
from tests.support.accounts import code_at, enrol, new_colleague

KEY = "A" * 32


async def cases(world):
    await new_colleague(world, "alp3")
    await enrol(world, "alp2")

    async def started():
        with world.backend.writing() as tx:
            tx.execute(update(users).values(totp_key=KEY, totp_last_step=None))
        return "/v1/second-factor/finish"

    return [
        command("confirm_user", who([HOUSE, CM], ADMINS), user="alp3"),
        command("reset_second_factor", who([HOUSE, CM], ADMINS), user="alp2"),
        command("require_second_factor", who([HOUSE, NCM], ADMINS), member=NCM),
        route("POST /v1/second-factor/start", who(), json={"password": "demo"}),
        route("POST /v1/second-factor/finish", who(), json={"code": code_at(world, KEY)}, renew=started),
    ]
