"""Random trading has the same results with and without the gate's fast paths, and as a dry run."""

from copy import deepcopy
from datetime import date
from decimal import Decimal
from random import Random

import pytest

from domain.pretrade.actions import Action, Refused
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.dry_run import dry_run
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.pretrade.market import Market, Reference
from domain.pretrade.order_limits import OrderLimit
from domain.tsl.book import Book
from domain.tsl.edits import Definition, Edits, Product, Trader

BOOK = Book().edited(
    Edits(
        products=[Product("OESX", "INDEX", "option", "10")],
        users=[Trader("NOVLO", trader, None, None, True) for trader in ("T1", "T2")],
        limits=[Definition("exchange", None, "INDEX", limit=45)],
    )
)
SCOPES = [Scope("NOVLO", "OESX", "A"), Scope("NOVLO", "OESX", "A", trader="T1")]


class GateWithoutFastPath(Gate):
    def _admit(self, order, known, *rest):
        self._admit_exactly(order, *rest)


def random_limits(random):
    maxima = random.choice([(2, None), (None, 50), (3, 70), (99, 9_999)])
    intervals = [IntervalLimit(scope, 2, random.randint(2, 9), *maxima) for scope in SCOPES]
    books = [BookLimit(scope, random.choices([None, 60, 150], k=5)) for scope in SCOPES]
    collars, values = ([None, Decimal(one), Decimal(other)] for one, other in ((0, "0.1"), (10_000, "30030")))
    others = [
        OrderLimit(
            scope, random.choice(collars), random.choice(values), tuple(random.choices([None, 80], k=2))
        )
        for scope in SCOPES
    ]
    return intervals, books, others


def random_action(random):
    verb, id, quantity = (
        random.choice(["add", "add", "modify", "fill"]),
        random.choice("abcdef"),
        random.randint(1, 50),
    )
    price = random.choice([None, 100, "100.1", 100.1, "100.10000000000000001", "99.9", 99.8, -100, "dear"])
    if verb != "add":
        return Action(verb, id, quantity=quantity, price=price)
    trader, side, put_call = map(random.choice, [["T1", "T2"], ["buy", "sell"], ["put", "call"]])
    return Action(verb, id, "NOVLO", trader, "OESX", "A1", side, quantity, put_call=put_call, price=price)


def counted(ledger, now_ms):
    windows = [
        (each.is_open(now_ms) and each.window_ends_ms, each.counts(now_ms), each.violations)
        for each in ledger.intervals.values()
    ]
    return windows, repr((ledger.books, ledger.order_limits))


def outcome(gate, action, now_ms):
    try:
        return gate.submit(action, now_ms)
    except Refused as refused:
        return refused.message


@pytest.mark.parametrize("seed", range(15))
def test_the_gate_the_full_rule_and_the_dry_run_agree(seed):
    random = Random(seed)
    limits = random_limits(random)
    fast, full, dry = (Ledger([], *deepcopy(limits)) for _ in range(3))
    gate = Gate(Directory({}, BOOK, date(2026, 12, 21)), fast)
    for now_ms in range(0, 60_000, 400):
        status = MemberStatus(random.random() < 0.05, 250 if random.random() < 0.05 else 0)
        directory, action = Directory({"NOVLO": status}, BOOK, date(2026, 12, 21)), random_action(random)
        gate.use_directory(directory)
        slow, previewing = GateWithoutFastPath(directory, full), Gate(directory, dry)
        reference = Reference(Decimal(100), 0, "silence" if random.random() < 0.1 else "")
        gate.market = slow.market = previewing.market = Market([(("HOUSE", "OESX", ""), reference)])
        result = outcome(gate, action, now_ms)
        assert result == outcome(slow, action, now_ms)
        assert counted(fast, now_ms) == counted(full, now_ms)

        answer = dry_run(previewing, action, now_ms)
        assert result == (answer.delay_ms if answer.accepted else answer.message)
        failed = [step.check for step in answer.steps if step.outcome == "fail"]
        assert bool(failed) != answer.accepted
        if answer.reason in ("halted", "tsl", "interval_limit", "book_limit"):
            assert answer.reason.startswith(failed[0])
