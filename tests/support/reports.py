"""Short ways to make and read what goes into reports."""

from html.parser import HTMLParser
from pathlib import Path

from backend.db.tables import users

EXAMPLES = Path(__file__).parents[2] / "examples"
AWKWARD = '=1+1 <b>"x"</b> ]]> &amp; ü'


async def stop(world, user="alp1", member="NOVLO", reason="Margin call missed", **fields):
    """Returns the stop's number."""
    await world.with_four_eyes(user, "stop_member", member=member, reason=reason, **fields)
    return (await world["ops1"].all_events("member_stopped"))[-1].seq


async def release(world, user="alp1", member="NOVLO", **fields):
    await world.with_four_eyes(user, "release_member", member=member, reason="Paid in full", **fields)


async def add_orders(world, *ids):
    order = {"action": "add", "member": "NOVLO", "trader": "TRD001", "product": "FESX", "account": "A1"}
    items = [order | {"id": id, "side": "buy", "quantity": 5} for id in ids]
    await world["feed"].request("POST", "/v1/orders", body={"items": items})


def make_house_administrator(world, user):
    """As the founders of a firm's own installation are."""
    with world.backend.writing() as tx:
        tx.execute(users.update().filter_by(id=user).values(roles=["risk_manager", "house_administrator"]))


async def notices(user):
    return [notice.text for notice in (await user.board()).notices]


class ParsedPage(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(page.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data
