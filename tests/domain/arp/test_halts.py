"""The rules against a naive model, which keeps causes as plain sets."""

from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from backend.core.session import SYSTEM
from backend.features.arp.rows import from_row, to_row
from domain.arp import limits, moves, stops
from domain.arp.book import Book
from domain.arp.breaches import take_figures
from domain.arp.causes import halt_causes
from domain.arp.commands import (
    ChangeClearer,
    ChangeCurrency,
    DeleteArpLimit,
    ReleaseArpLimit,
    ReleaseMember,
    SetArpLimit,
    StopMember,
)
from domain.arp.figures import Figures
from domain.arp.state import Member
from domain.errors import Refusal
from domain.legal import DEFAULT_TEXTS
from tests.support.world import START

CLEARERS = {"CMONE": None, "CMTWO": None, "NCM01": "CMONE", "NCM02": "CMONE", "NCM03": "CMTWO"}
MEMBERS = st.sampled_from(list(CLEARERS))
CMS, NCMS = st.sampled_from(["CMONE", "CMTWO"]), st.sampled_from(["NCM01", "NCM02", "NCM03"])
LEVELS = st.sampled_from([3, 1])
AMOUNTS = st.sampled_from([1_000, 2_000, 3_000])


class Journal:
    caller, now = SYSTEM, START

    def __init__(self):
        self.events = []

    def emit(self, event):
        self.events.append(event)
        return len(self.events)

    def warn(self, text):
        pass

    def check_version(self, current):
        pass


class Halts(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.journal = Journal()
        self.book = Book(
            {id: Member(id, id, clearer, "EUR") for id, clearer in CLEARERS.items()},
            self.journal,
            DEFAULT_TEXTS,
        )
        self.clearer, self.currency = dict(CLEARERS), dict.fromkeys(CLEARERS, "EUR")
        # Level-3 limits by (member, maintainer), and causes as (member, "stop" or "breach", by whom).
        self.limits, self.values, self.causes = {}, {}, set()
        self.halted, self.target = set(), None

    def attempt(self, decide, command):
        self.target = command.member
        with suppress(Refusal):
            decide(self.book, command)

    def key(self, member, own, level):
        maintainer = member if own else self.clearer[member] or member
        return {"maintainer": maintainer, "member": member, "risk_type": "TMR", "level": level}

    def breach_if_above(self, member, maintainer):
        if self.values.get(member, 0) > self.limits[member, maintainer]:
            self.causes.add((member, "breach", maintainer))

    def switch_currency(self, member, currency):
        self.currency[member] = currency
        self.values.pop(member, None)
        self.limits = {key: amount for key, amount in self.limits.items() if key[0] != member}

    @rule(member=MEMBERS, own=st.booleans(), level=LEVELS, amount=AMOUNTS)
    def set_limit(self, member, own, level, amount):
        key = self.key(member, own, level)
        self.attempt(limits.set_limit, SetArpLimit(**key, amount=amount))
        if level == 3:
            self.limits[member, key["maintainer"]] = amount
            self.breach_if_above(member, key["maintainer"])

    @rule(member=MEMBERS, own=st.booleans(), level=LEVELS)
    def delete_limit(self, member, own, level):
        key = self.key(member, own, level)
        self.attempt(limits.delete_limit, DeleteArpLimit(**key))
        if level == 3 and (member, "breach", key["maintainer"]) not in self.causes:
            self.limits.pop((member, key["maintainer"]), None)

    @rule(member=MEMBERS, own=st.booleans(), level=LEVELS)
    def release_limit(self, member, own, level):
        key = self.key(member, own, level)
        self.attempt(limits.release_limit, ReleaseArpLimit(**key, reason="x"))
        if level == 3:
            self.causes.discard((member, "breach", key["maintainer"]))

    @rule(member=MEMBERS, value=st.sampled_from([4_000, 2_000, 0]))
    def post_figure(self, member, value):
        self.attempt(take_figures, Figures(member=member, total_margin=Decimal(value)))
        self.values[member] = value
        for key in self.limits:
            if key[0] == member:
                self.breach_if_above(*key)

    @rule(member=MEMBERS, for_clearer=st.booleans(), stop=st.booleans())
    def stop_or_release(self, member, for_clearer, stop):
        behalf = self.clearer[member] if for_clearer else None
        decide, command = (stops.stop, StopMember) if stop else (stops.release, ReleaseMember)
        self.attempt(decide, command(member=member, reason="x", on_behalf_of=behalf))
        (self.causes.add if stop else self.causes.discard)((member, "stop", behalf or "HOUSE"))

    @rule(member=NCMS, clearer=CMS)
    def change_clearer(self, member, clearer):
        self.attempt(moves.change_clearer, ChangeClearer(member=member, clearer=clearer))
        old, self.clearer[member] = self.clearer[member], clearer
        if old != clearer:
            self.causes.discard((member, "breach", old))
            self.limits.pop((member, old), None)
        if self.currency[member] != self.currency[clearer]:
            self.switch_currency(member, self.currency[clearer])

    @rule(clearer=CMS)
    def change_currency_overnight(self, clearer):
        currency = "CHF" if self.currency[clearer] == "EUR" else "EUR"
        self.attempt(moves.plan_currency, ChangeCurrency(member=clearer, currency=currency))
        moves.start_planned_currencies(self.book, date.max)
        for member, its_clearer in self.clearer.items():
            if clearer in (member, its_clearer):
                self.switch_currency(member, currency)

    @invariant()
    def halted_exactly_with_a_cause_and_told_exactly_on_a_change(self):
        # A stop by a former clearer counts only while the member is back with it.
        caused = {member for member, _, by in self.causes if by in ("HOUSE", member, self.clearer[member])}
        halted = {member for member, clearer in self.clearer.items() if caused & {member, clearer}}
        members = self.book.members
        assert {id for id, member in members.items() if member.status == "HALT"} == halted
        assert {
            id for id, member in members.items() if halt_causes(member, members.get(member.clearer))
        } == halted

        changed, self.halted = halted ^ self.halted, halted
        due = [(member, member) for member in changed]
        if self.target in changed and self.clearer[self.target]:
            due.append((self.clearer[self.target], self.target))
        sent = [
            (event.recipient, event.tid) for event in self.journal.events if event.type == "legal_message"
        ]
        assert Counter(sent) == Counter(due)
        self.journal.events.clear()

    @invariant()
    def the_state_survives_being_stored(self):
        for member in self.book.members.values():
            stored = from_row(to_row(member))
            stored.figures = member.figures
            assert stored == member


TestHalts = Halts.TestCase
TestHalts.settings = settings(max_examples=80, stateful_step_count=40)
