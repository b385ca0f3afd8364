"""Random trading has the same results with and without the gate's fast paths, and as a dry run."""

from copy import deepcopy
from datetime import date
from random import Random

import pytest

from domain.pretrade.actions import Action, Refused
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.dry_run import dry_run
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.tsl.book import Book
from domain.tsl.edits import Definition, Edits, Product, Trader

BOOK = Book().edited(
    Edits(
        products=[Product("OESX", "INDEX", "option")],
        users=[Trader("NOVLO", trader, None, None, True) for trader in ("T1", "T2")],
        limits=[Definition("exchange", None, "INDEX", limit=45)],
    )
)
SCOPES = [Scope("NOVLO", "OESX", "A"), Scope("NOVLO", "OESX", "A", trader="T1")]


class LedgerWithoutFastPath(Ledger):
    def admit(self, order, covering, quantity, now_ms):
        self._admit_checked(order, quantity, now_ms)
        order.quantity = quantity


def random_limits(random):
    intervals = [IntervalLimit(scope, 2, random.randint(2, 9), random.randint(2, 6), 120) for scope in SCOPES]
    books = [BookLimit(scope, random.choices([None, 60, 150], k=5)) for scope in SCOPES]
    return intervals, books


def random_action(random):
    verb, id, quantity = (
        random.choice(["add", "add", "modify", "fill"]),
        random.choice("abcdef"),
        random.randint(1, 50),
    )
    if verb != "add":
        return Action(verb, id, quantity=quantity)
    trader, side, put_call = map(random.choice, [["T1", "T2"], ["buy", "sell"], ["put", "call"]])
    return Action(verb, id, "NOVLO", trader, "OESX", "A1", side, quantity, put_call=put_call)


def outcome(gate, action, now_ms):
    try:
        return gate.submit(action, now_ms)
    except Refused as refused:
        return refused.message


@pytest.mark.parametrize("seed", range(15))
def test_the_gate_the_full_rule_and_the_dry_run_agree(seed):
    random = Random(seed)
    limits = random_limits(random)
    fast, full, dry = (kind([], *deepcopy(limits)) for kind in (Ledger, LedgerWithoutFastPath, Ledger))
    gate = Gate(Directory({}, BOOK, date(2026, 12, 21)), fast)
    for now_ms in range(0, 60_000, 400):
        status = MemberStatus(random.random() < 0.05, 250 if random.random() < 0.05 else 0)
        directory, action = Directory({"NOVLO": status}, BOOK, date(2026, 12, 21)), random_action(random)
        gate.use_directory(directory)
        result = outcome(gate, action, now_ms)
        assert result == outcome(Gate(directory, full), action, now_ms)
        assert repr((fast.intervals, fast.books)) == repr((full.intervals, full.books))

        answer = dry_run(Gate(directory, dry), action, now_ms)
        assert result == (answer.delay_ms if answer.accepted else answer.message)
        failed = [step.check for step in answer.steps if step.outcome == "fail"]
        assert bool(failed) != answer.accepted
        if answer.reason in ("halted", "tsl", "interval_limit", "book_limit"):
            assert answer.reason.startswith(failed[0])
