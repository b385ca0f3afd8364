"""For tests of the default fund and the FX book."""

import json
import shlex
from datetime import timedelta

import pytest

from api_client import Refused
from api_client.fx import FxApi
from backend.db.tables import users
from tests.domain.fx.efforts import day, prices, tried
from tests.support.cli import riskdesk

# For a test of rules and views whose queries other tests run on both databases.
on_one_database = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


def run(line):
    """A verb that needs no server."""
    return riskdesk(*shlex.split(line))


def data(line):
    result = run(f"{line} --format json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


async def refusal_of(call):
    try:
        answer = await call
    except Refused as refusal:
        return refusal
    raise AssertionError(f"not refused: {answer}")


def stand_for_the_house(world, user):
    """As the administrator of a firm's own installation does."""
    with world.backend.writing() as tx:
        tx.execute(users.update().filter_by(id=user).values(roles=["house_administrator"]))


async def need_four_eyes(world, member):
    await world["ops1"].do("set_maximum", member=member, for_privilege="default_management", level=2)


async def all_that_is_readable(user):
    """Every answer that the user can get about defaults, FX and events, as one text."""
    paths = [
        "default/fund",
        "default/cases",
        "fx/contracts",
        "fx/positions",
        "fx/cases",
        "fx/projections",
        "fx/terminations",
    ]
    answers = [(await user.raw("GET", f"/v1/{path}")).json() for path in [*paths, "requests?all=true"]]
    answers.append((await user.raw("POST", "/v1/default/waterfall", json={})).json())
    events = [event.model_dump(mode="json", exclude={"hash", "seq"}) for event in await user.all_events()]
    return json.dumps([answers, events, [notice.text for notice in (await user.board()).notices]])


async def stock_book(world, *rows, close=-1, contract="AUD/USD"):
    """Rows are written as `member account tier position`."""
    positions = [
        {"contract": contract, "member": member, "account": account, "tier": tier, "position": int(size)}
        for member, account, tier, size in map(str.split, rows)
    ]
    await world["ops1"].do("import_fx_prices", prices=list(prices(contract, last=close).values()))
    return await world["ops1"].do("import_fx_positions", day=day(close), positions=positions)


async def request_mip(world, user="nov1", member="NOVLO", **fields):
    asked = {"member": member, "account": "P1", "contract": "AUD/USD", "quantity": 150, "efforts": tried()}
    return await world.with_four_eyes(user, "request_mip", **asked | fields)


async def open_positions(world, user="ops1"):
    return {f"{each.member} {each.account}": each.open for each in await FxApi(world[user]).positions()}


async def notices(world, user):
    return [
        notice.text
        for notice in (await world[user].board()).notices
        if "MIP" in notice.text or "DMP" in notice.text
    ]


async def list_contracts(world):
    """FESX's NEAR, FLEX and FAR expire in 20, 50 and 110 days."""
    contracts = [
        {"product": "FESX", "contract": name, "class": kind, "expiry": str(day(0) + timedelta(days=days))}
        for name, kind, days in (("NEAR", "index", 20), ("FLEX", "flexible", 50), ("FAR", "index", 110))
    ]
    await world["ops1"].do("set_settlement_contracts", contracts=contracts)


async def record_default(world, member="ALPFR", **fields):
    """Four million were due on Friday, and it is Monday."""
    missed = {"member": member, "amount": 4_000_000, "due": day(-1), "reason": "Not paid"}
    return await world["ops1"].do("record_default", **missed | fields)
