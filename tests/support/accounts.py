"""Short ways to make users and to log in as them."""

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
