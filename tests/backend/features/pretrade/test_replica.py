"""The replica and the gate each index working orders in their own way, and must agree."""

from random import Random

from backend.features.pretrade.journal_row import Changes, from_text, to_text
from backend.features.pretrade.replica_state import ReplicaState
from domain.pretrade.orders import Order, OrderIndex, Terms

MEMBERS, IDS = ("NOVLO", "ORBAM", "KITPA"), "abc"


def described(orders):
    return sorted((order.terms.member, order.id, order.quantity) for order in orders)


def test_the_replica_holds_the_same_orders_as_the_gate():
    random, replica, working = Random(1), ReplicaState(), OrderIndex()
    for _ in range(500):
        member, id, changes = random.choice(MEMBERS), random.choice(IDS), Changes()
        if (order := working.get(id, member)) and random.random() < 0.6:
            working.remove(order)
            changes.gone.append((member, id))
            order = None
        if random.random() < 0.5:
            if order is None:
                order = Order(id, Terms(member, "T1", "", "FESX", "A", "buy", "", "on_book", "order"), 0, 0)
                working.add(order)
            order.quantity = random.randint(1, 99)
            changes.orders.append(order)
        replica.replay(from_text(to_text(changes)))

        assert described(replica.by_id.get(id, ())) == described(working.named(id))
        by_member = [order for own in replica.by_member.values() for order in own.values()]
        assert described(by_member) == described(working)
