"""The replica's indexes hold what its rows add up to, whether a row is replayed at once or put off."""

from random import Random

import pytest
from msgspec import json

from backend.features.pretrade.journal_row import Changes, parse_row, row_text
from backend.features.pretrade.replica_state import ReplicaState
from domain.pretrade.orders import Order, Terms

MEMBERS, IDS = ("NOVLO", "ORBAM", "KITPA"), "abc"


def described(orders):
    return sorted(((order.terms.member, order.id), order.quantity) for order in orders)


def ungrouped(changes):
    """As the first release wrote its rows."""
    return json.encode(changes).decode()


@pytest.mark.parametrize("written", [row_text, ungrouped])
def test_the_replica_holds_the_last_state_of_each_order(written):
    random, replica, restarted, lots = Random(1), ReplicaState(), ReplicaState(), {}
    for _ in range(300):
        keys = [(random.choice(MEMBERS), random.choice(IDS)) for _ in range(4)]
        changes = Changes(gone=[key for key in keys[:2] if lots.pop(key, None)])
        for member, id in keys[1:]:
            lots[member, id] = random.randint(1, 99)
            terms = Terms(member, "T1", "", "FESX", "A", "buy", "", "on_book", "order")
            changes.orders.append(Order(id, terms, lots[member, id], 0))
        replica.replay(parse_row(written(changes)))
        restarted.put_off(written(changes))

        assert described(replica.by_id.named(*IDS)) == sorted(lots.items())
    for state in (replica, restarted):
        by_member = [order for member in MEMBERS for order in state.of_member(member).values()]
        assert described(by_member) == described(state.by_id) == sorted(lots.items())
