"""Short ways to make users to log in as them, and to give them a second factor."""

from datetime import timedelta
from functools import partial

import pyotp

CHOSEN = "correct horse battery"
EVERYTHING = ["risk_manager", "cm_service_administrator"]


async def take_over(world, user, one_time_password, chosen=CHOSEN):
    """Logs in with a first or reset password, and chooses another."""
    client = world.anonymous()
    await client.login(user, one_time_password)
    await client.change_password(one_time_password, chosen)
    return client


async def new_colleague(world, user, creator="alp1"):
    """A Risk Manager and administrator of ALPFR, whose first password `creator` has seen."""
    created = await world[creator].do("set_user", user=user, member="ALPFR", roles=EVERYTHING)
    return await take_over(world, user, created.secrets[user])


async def user_view(world, user):
    return next(each for each in await world["ops1"].users() if each.id == user)


def code_at(world, key, steps=0):
    """What an authenticator app with this key shows now, or so many steps of 30 seconds later."""
    return pyotp.TOTP(key).at(world.clock.now + timedelta(seconds=30 * steps))


async def enrol(world, user):
    """Returns the app, as a function that gives its code. The code of the enrolment is past by then."""
    app = partial(code_at, world, (await world[user].start_enrolment("demo")).key)
    await world[user].finish_enrolment(app())
    world.clock.advance(seconds=60)
    return app
