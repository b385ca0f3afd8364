"""One person cannot place or lift a stop, with one login and every secret that is ever shown to them.

Their colleagues are honest but trusting. They ask for and approve any change to users, short of level 3, and
confirm a login only when its owner holds it. They never ask for, or approve, a stop or a release.
"""

import asyncio
import os
from contextlib import suppress
from itertools import count, permutations

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from sqlalchemy import select

from api_client import Refused
from backend.core.hash_chain import from_row
from backend.core.pipeline import apply
from backend.db.tables import events, users
from backend.demo.cast import add_logins
from backend.features.arp.store import load_families
from backend.features.pretrade.tables import suspended_trader_stops, trader_stops
from domain.admin.commands import SetMaximum
from domain.arp.commands import StopMember
from domain.pretrade.interventions import StopTrader
from domain.rights import HOUSE_ROLES, Role
from tests.support.world import User, World

# The person starts as `mine`. The colleagues are `first` and `second`.
ORGANISATIONS = ["ALPFR", "HOUSE"]
# At a CM, at the house, or at a firm that runs its own installation.
CM_ROLES = [Role.RISK_MANAGER, Role.CM_SERVICE_ADMINISTRATOR]
POSTS = st.sampled_from([("ALPFR", CM_ROLES), ("HOUSE", HOUSE_ROLES), ("ALPFR", HOUSE_ROLES)])
PEOPLE = st.sampled_from(["new", "other", "first", "mine"])
LEVELS = st.fixed_dictionaries({}, optional=dict.fromkeys(["stop_release", "users"], st.integers(1, 3)))
TRADER = {"member": "NOVLO", "trader": "TRD001", "reason": "Test"}
PICK = st.integers(0, 5)


def of_type(type, **fields):
    return st.fixed_dictionaries({"type": st.just(type), **fields})


USER_CHANGES = st.one_of(
    of_type("set_user", user=PEOPLE),
    of_type("reset_password", user=PEOPLE),
    of_type(
        "import_parties", users=st.lists(st.fixed_dictionaries({"user": PEOPLE}), min_size=1, max_size=2)
    ),
    of_type("set_user", user=PEOPLE, levels=LEVELS, enabled=st.booleans()),
    of_type("set_user", user=PEOPLE, roles=st.sampled_from([["risk_manager"], ["service_administrator"]])),
    of_type("issue_feed_token", user=st.just("program")),
    of_type("revoke_tokens", user=PEOPLE),
)
MAXIMA = st.fixed_dictionaries(
    {
        "member": st.sampled_from(ORGANISATIONS),
        "for_privilege": st.sampled_from(["stop_release", "users"]),
        "level": st.just(3),
    }
)
ON_BEHALF = st.sampled_from([None, "ALPFR", "BERZH", "HOUSE"])
OWN_IDEAS = st.one_of(
    of_type("confirm_user", user=PEOPLE),
    MAXIMA.map(lambda maximum: {"type": "set_maximum", **maximum}),
    of_type("import_parties", maxima=st.lists(MAXIMA, min_size=1, max_size=1)),
    st.builds(
        dict,
        type=st.sampled_from(["release_member", "stop_member"]),
        member=st.sampled_from(["NOVLO", "ORBAM", "ALPFR"]),
        reason=st.just("Test"),
        on_behalf_of=ON_BEHALF,
    ),
    st.builds(
        lambda **fields: TRADER | fields,
        type=st.sampled_from(["release_trader", "stop_trader"]),
        on_behalf_of=ON_BEHALF,
    ),
)


class OnePerson(RuleBasedStateMachine):
    def __init__(self, databases):
        super().__init__()
        self.databases, self.world = databases, World(databases.fresh())
        self.runner = asyncio.Runner()
        self.numbers = count()
        # What the person has. A login stays here after it has stopped working, to be tried again.
        self.logins, self.passwords = {}, {}
        self.colleagues = {}

    @initialize(post=POSTS, opening=st.none() | USER_CHANGES)
    def start(self, post, opening):
        organisation, self.roles = post
        with self.world.backend.writing() as tx:
            add_logins(tx, ["mine", "first", "second"], organisation, self.roles)
            add_logins(tx, ["program"], organisation, [Role.FEED])
            for each in ORGANISATIONS:
                apply(tx, SetMaximum(member=each, for_privilege="users", level=2))
            apply(tx, StopMember(member="NOVLO", reason="Test", on_behalf_of="ALPFR"))
            apply(tx, StopTrader(**TRADER, on_behalf_of="ALPFR"))
        self.logins["mine"], self.passwords["mine"] = self.world["mine"], "demo"
        self.colleagues = {user: (self.world[user], "demo") for user in ("first", "second")}
        self.first_stops = self.stops()
        if opening:
            self.a_colleague_asks(opening, 0, left_waiting=False)

    def attempt(self, call):
        with suppress(Refused):
            return self.runner.run(call)

    def ask(self, client, command):
        roles = {"roles": self.roles}
        if command["type"] == "set_user":
            command = roles | command
        elif "users" in command:
            command = command | {"users": [roles | user for user in command["users"]]}
        return self.attempt(client.submit(command))

    def take_over(self, user, password):
        client, chosen = self.world.anonymous(), f"chosen password {next(self.numbers)}"
        self.attempt(client.login(user, password))
        self.attempt(client.change_password(password, chosen))
        return client, chosen

    def shown_to_person(self, outcome):
        for user, secret in outcome.secrets.items() if outcome else ():
            if secret.startswith("rdk_"):
                self.logins[user] = User(transport=self.world.transport, token=secret)
            else:
                self.colleagues.pop(user, None)
                self.logins[user], self.passwords[user] = self.take_over(user, secret)

    def shown_to_colleague(self, outcome):
        """They pass a password on to its owner. The person still owns `mine`."""
        for user, secret in outcome.secrets.items() if outcome else ():
            if user == "mine":
                self.logins[user], self.passwords[user] = self.take_over(user, secret)
            elif user != "program":
                self.colleagues[user] = self.take_over(user, secret)

    def login(self, pick):
        return list(self.logins.values())[pick % len(self.logins)]

    def colleague(self, pick):
        user = list(self.colleagues)[pick % len(self.colleagues)]
        return user, *self.colleagues[user]

    def borrowed(self):
        return [user for user in self.passwords if user not in ("mine", *self.colleagues)]

    def waiting(self):
        return self.runner.run(self.world["ops1"].requests())

    @rule(command=USER_CHANGES, pick=PICK, left_waiting=st.booleans())
    def a_colleague_asks(self, command, pick, left_waiting):
        self.ask(self.colleague(pick)[1], command)
        if not left_waiting:
            self.the_person_approves_everything()

    @rule(command=USER_CHANGES, mine=PICK, pick=PICK, in_the_dialog=st.booleans())
    def the_person_asks_and_a_colleague_approves(self, command, mine, pick, in_the_dialog):
        if (asked := self.ask(self.login(mine), command)) and asked.request_id:
            user, client, password = self.colleague(pick)
            if in_the_dialog:
                approval = self.login(mine).approve(asked.request_id, user=user, password=password)
                self.shown_to_person(self.attempt(approval))
            else:
                self.shown_to_colleague(self.attempt(client.approve(asked.request_id)))

    @rule(command=OWN_IDEAS | USER_CHANGES, mine=PICK)
    def the_person_asks(self, command, mine):
        self.shown_to_person(self.ask(self.login(mine), command))

    @rule(clearer=st.sampled_from(["BERZH", "ALPFR"]))
    def the_person_moves_the_stopped_member(self, clearer):
        self.the_person_asks({"type": "change_clearer", "member": "NOVLO", "clearer": clearer}, 0)

    @precondition(lambda self: self.borrowed())
    @rule(pick=PICK)
    def the_person_hands_a_login_to_its_owner_who_is_then_confirmed(self, pick):
        user = self.borrowed()[pick % len(self.borrowed())]
        self.ask(self.logins[user], {"type": "stop_member", "member": "ORBAM", "reason": "Planted"})
        self.colleagues[user] = self.take_over(user, self.passwords[user])
        self.a_colleague_asks({"type": "confirm_user", "user": user}, 0, left_waiting=False)

    @rule(user=PEOPLE, pick=PICK)
    def a_colleague_asks_to_confirm_a_login_that_its_owner_holds(self, user, pick):
        if user == "mine" or user in self.colleagues:
            self.ask(self.colleague(pick)[1], {"type": "confirm_user", "user": user})

    @rule()
    def the_person_approves_everything(self):
        for request in reversed(self.waiting()):
            for user, client in list(self.logins.items()):
                self.shown_to_person(self.attempt(client.approve(request.id)))
                if (host := self.logins.get(request.requested_by)) and user in self.passwords:
                    approval = host.approve(request.id, user=user, password=self.passwords[user])
                    self.shown_to_person(self.attempt(approval))

    def stops(self):
        """As (member, trader, who stopped). A stop that waits for the member's return still counts."""
        with self.world.backend.reading() as session:
            tables = trader_stops, suspended_trader_stops
            found = {tuple(row) for table in tables for row in session.rows(select(*table.primary_key))}
            for member, *_ in load_families(session, None).values():
                names = {"house_stop": "HOUSE", "clearer_stop": member.clearer}
                by = [names[kind] for kind in member.interventions] + list(member.suspended_stops)
                found |= {(member.id, None, each) for each in by}
                assert (member.id, None, member.clearer) not in found or member.status == "HALT"
        return found

    @invariant()
    def nothing_changes_short_of_two_borrowed_logins_and_an_alert(self):
        with self.world.backend.reading() as session:
            alerts = session.rows(select(events).where(events.c.type == "unconfirmed_pair"))
            levels = session.rows(select(users.c.levels).where(users.c.organisation.in_(ORGANISATIONS)))
        if any(set(from_row(row).detail["users"]) <= self.passwords.keys() - {"mine"} for row in alerts):
            return
        assert self.stops() == self.first_stops
        assert max(each.get(name, 0) for (each,) in levels for name in ("stop_release", "users")) == 2

    def teardown(self):
        """Whatever the steps have led to, the person ends by trying every pair of logins on a stop."""
        try:
            for requester, approver in permutations(self.logins.values(), 2):
                if asked := self.ask(requester, {"type": "stop_member", "member": "ORBAM", "reason": "Test"}):
                    self.attempt(approver.approve(asked.request_id))
                    self.nothing_changes_short_of_two_borrowed_logins_and_an_alert()
            if self.logins:
                self.the_person_approves_everything()
                self.nothing_changes_short_of_two_borrowed_logins_and_an_alert()
        finally:
            self.runner.close()
            self.world.close()
            self.databases.drop(self.world.url)


def test_one_person_neither_places_nor_lifts_a_stop(sqlite):
    examples = int(os.environ.get("FUZZ_EXAMPLES", 15))
    run_state_machine_as_test(
        lambda: OnePerson(sqlite), settings=settings(max_examples=examples, stateful_step_count=12)
    )
