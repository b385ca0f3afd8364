"""Every route and command against every role in every organisation.

Each `cases_*.py` beside this file has `async def cases(world)`, which sets the stage and returns its rows.
"""

from importlib import import_module
from pathlib import Path

import pytest

from backend.demo.cast import add_logins
from backend.wiring import registry
from domain.rights import Role
from tests.support.access import ANONYMOUS, HIDDEN_FROM, ROLES, user_id
from tests.support.world import World

FEATURES = sorted(path.stem for path in Path(__file__).parent.glob("cases_*.py"))
ORGANISATION_OF = {user_id(each, role): each for each, roles in ROLES.items() for role in roles}


async def cases_of(feature, world):
    with world.backend.writing() as tx:
        for organisation, roles in ROLES.items():
            for role in roles:
                add_logins(tx, [user_id(organisation, role)], organisation, [Role(role)])
    return await import_module(f"tests.backend.access.{feature}").cases(world)


def users_to_try(case, world):
    """Roles are checked in Python, and views in SQL. So on PostgreSQL one user stands for an organisation."""
    if world.url.startswith("sqlite"):
        return list(ORGANISATION_OF)
    # The last user wins: one who is allowed, or else one whose role would be allowed elsewhere.
    fitting_roles = {user.partition(".")[2] for user in case.allowed}
    ranked = sorted(
        ORGANISATION_OF, key=lambda user: (user in case.allowed, user.partition(".")[2] in fitting_roles)
    )
    return list({ORGANISATION_OF[user]: user for user in ranked}.values())


async def faults_of(case, world):
    faults, path = [], await case.renew() if case.renew else case.path
    for user in [ANONYMOUS, *users_to_try(case, world)]:
        client = world.anonymous() if user == ANONYMOUS else world[user]
        answer = await client.raw(case.method, path, params=case.params, json=case.json)
        refusals = (401,) if user == ANONYMOUS else (403, 404)
        if answer.status_code not in ((200, 202) if user in case.allowed else refusals):
            faults.append(f"{case.name}: {user} got {answer.status_code} {answer.text[:200]}")
        asked = f"{path} {case.params} {case.json} {case.public}"
        hidden = (
            HIDDEN_FROM[ORGANISATION_OF[user]] if user != ANONYMOUS else set().union(*HIDDEN_FROM.values())
        )
        faults += [
            f"{case.name}: {user} saw {word}" for word in hidden if word in answer.text and word not in asked
        ]
        if answer.is_success and case.renew:
            path = await case.renew()
    return faults


@pytest.mark.parametrize("feature", FEATURES)
async def test_nobody_sees_or_does_more_than_the_rules_allow(world, feature):
    cases = await cases_of(feature, world)
    assert [fault for case in cases for fault in await faults_of(case, world)] == []


async def test_the_table_has_every_route_and_command(sqlite):
    listed = set()
    for feature in FEATURES:
        world = World(sqlite.fresh())
        listed |= {case.name for case in await cases_of(feature, world)}
        world.close()
    routes = {
        f"{method} {route.path}"
        for route in world.app.routes
        if route.path != "/openapi.json"
        for method in route.methods
    }
    assert listed == routes | set(registry().commands)
