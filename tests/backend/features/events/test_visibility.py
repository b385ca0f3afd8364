"""Who sees what is decided both in SQL and in Python, and the two must agree."""

from random import Random

from backend.core.hash_chain import may_read
from backend.core.tokens import find_caller
from backend.features.events.queries import find_events
from backend.features.pretrade.working_set import load_directory
from backend.features.tsl.queries import access_of
from domain.base import HOUSE
from domain.events import EVERYONE, EventDraft

USERS = ("ops1", "alp1", "ber1", "nov1")


def test_sql_and_python_show_the_same_events(world):
    random = Random(1)
    with world.backend.writing() as tx:
        members = list(tx.members())
        for _ in range(200):
            readers = random.sample([*members, HOUSE], random.randint(0, 2))
            audience = random.choice([tuple(readers), (EVERYONE,), None])
            tx.emit(EventDraft(type="sample", text="", member=random.choice(members), audience=audience))
    with world.backend.reading() as session:
        everything = find_events(session)
        for user in USERS:
            session.caller = find_caller(session, user)
            assert find_events(session) == [each for each in everything if may_read(session.caller, each)]


async def test_sql_python_the_gate_and_tsl_access_show_the_same_members(world):
    random = Random(1)
    for _ in range(6):
        with world.backend.reading() as session:
            parties = list(session.members().values())
            for user in USERS:
                caller = session.caller = find_caller(session, user)
                seen = {each.id for each in parties if caller.sees(each.id, each.clearer)}
                assert seen == session.members().keys()
                assert seen == load_directory(session).members.keys() == access_of(session).clearers.keys()
        client = random.choice([each for each in parties if each.clearer])
        clearer = random.choice(
            [each.id for each in parties if not each.clearer and each.id != client.clearer]
        )
        await world.with_four_eyes("ops1", "change_clearer", member=client.id, clearer=clearer)
