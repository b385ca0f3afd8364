from datetime import date

import pytest

from domain.pretrade.actions import Action, Refused
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.dry_run import dry_run
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.pretrade.notices import Lifted, Violation
from domain.pretrade.orders import COUNTERS
from domain.tsl.book import Book
from domain.tsl.edits import Definition, Edits, Product, Trader

FESX = Scope("NOVLO", "FESX", "A")
ORDER = {"member": "NOVLO", "trader": "T1", "product": "FESX", "account": "A1", "side": "buy"}
TSL = {"on_book": 500, "tes": 5_000, "calendar_spread": 0}
BOOK = Book().edited(
    Edits(
        products=[Product("FESX", "INDEX", "future"), Product("OESX", "INDEX", "option")],
        users=[
            Trader(member, trader, None, subgroup, enabled=trader != "OFF")
            for member in ("NOVLO", "ORBAM", "KITPA")
            for trader, subgroup in (("T1", "ALG"), ("T2", "ALG"), ("T3", None), ("OFF", None))
        ],
        limits=[Definition("exchange", None, "INDEX", tsl_type=key, limit=most) for key, most in TSL.items()],
    )
)


class GateUnderTest:
    def __init__(self, *limits):
        intervals = [limit for limit in limits if isinstance(limit, IntervalLimit)]
        self.ledger = Ledger([], intervals, [limit for limit in limits if isinstance(limit, BookLimit)])
        self.members = dict.fromkeys(("NOVLO", "ORBAM", "KITPA"), MemberStatus(False, 0))
        self.stopped, self.deactivated, self.now, self.ids = set(), set(), 0, 0

    def gate(self):
        directory = Directory(self.members, BOOK, date(2026, 12, 28), self.stopped, self.deactivated)
        return Gate(directory, self.ledger)

    def send(self, verb, id, **fields):
        """The reason of a refusal, or None."""
        try:
            self.delay = self.gate().submit(Action(verb, id, **fields), self.now)
        except Refused as refused:
            self.refused = refused
            return refused.reason
        return None

    def add(self, quantity=1, id=None, **fields):
        self.ids += 1
        return self.send("add", id or str(self.ids), **ORDER | fields, quantity=quantity)

    def halt(self, member):
        self.members[member] = MemberStatus(True, 0)


def book(scope=FESX, **maxima):
    return BookLimit(scope, [maxima.get(name) for name in COUNTERS])


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"member": "NOONE"}, "unknown_member"),
        ({"trader": "T9"}, "unknown_trader"),
        ({"product": "FXXX"}, "unknown_product"),
        ({"account": "G1"}, "unknown_account"),
        ({"trader": "OFF"}, "trader_disabled"),
        ({"side": None}, "invalid"),
        ({"quantity": 0}, "invalid"),
        ({"product": "OESX"}, "invalid"),
        ({"kind": "quote", "persistent": True}, "invalid"),
        ({"kind": "quote", "tsl_type": "tes"}, "invalid"),
        ({"validity": "until_cancelled", "persistent": False}, "invalid"),
        ({"quantity": 501}, "tsl"),
        ({"quantity": 500}, None),
        ({"quantity": 5_000, "tsl_type": "tes"}, None),
        ({"quantity": 5_001, "kind": "block_auction"}, "tsl"),
        ({"tsl_type": "calendar_spread"}, "tsl"),
    ],
)
def test_an_add_is_refused_for_what_is_wrong_with_it(fields, reason):
    assert GateUnderTest().add(**fields) == reason


def test_checks_run_in_order():
    gate = GateUnderTest(IntervalLimit(FESX, 1, 1, max_lots=20), book(volume=10))
    assert gate.add(15) == "book_limit"
    assert gate.add(501) == "tsl"
    assert (gate.refused.limit, gate.refused.actual) == (500, 501)
    assert gate.add(30) == "interval_limit"
    gate.halt("NOVLO")
    assert gate.add(501) == "halted"
    assert gate.add(501, product="FXXX") == "unknown_product"


def test_a_violation_passes_and_closes_the_window_until_it_reaches_the_threshold():
    limit = IntervalLimit(FESX, 10, 2, max_transactions=2)
    gate = GateUnderTest(limit)
    assert [gate.add() for _ in range(7)] == [None] * 5 + ["interval_limit"] * 2
    assert [(each.number, each.blocked) for each in gate.ledger.notices] == [(1, False), (2, True)]
    gate.now += 3_600_000
    assert gate.send("modify", "1", quantity=1) == "interval_limit"
    assert gate.send("cancel", "1") is None
    assert gate.add(account="P1") is None


def test_a_window_opens_with_its_first_action():
    gate = GateUnderTest(IntervalLimit(FESX, 2, 1, max_transactions=1))
    gate.now = 1_500
    assert gate.add() is None
    gate.now = 3_500
    assert gate.add() is None
    gate.now = 5_499
    assert gate.add() == "interval_limit"


def test_a_modify_counts_its_whole_new_quantity_in_lots_and_states_what_is_left_working():
    interval, volume = IntervalLimit(FESX, 10, 1, max_lots=999), book(volume=999)
    gate = GateUnderTest(interval, volume)
    gate.add(60, "a")
    gate.send("fill", "a", quantity=20)
    gate.send("modify", "a", quantity=50)
    assert (interval.transactions, interval.lots, volume.counts[0]) == (2, 110, 50)


def test_an_action_refused_by_the_book_is_no_interval_violation():
    interval = IntervalLimit(FESX, 10, 3, max_lots=5)
    assert GateUnderTest(interval, book(volume=5)).add(6) == "book_limit"
    assert (interval.violations, interval.lots) == (0, 0)


def test_a_book_block_lasts_while_above_70_percent():
    gate = GateUnderTest(book(volume=100))
    assert [gate.add(100, "a"), gate.add(1)] == [None, "book_limit"]
    gate.send("fill", "a", quantity=29)
    assert [gate.add(1, side="sell"), gate.send("modify", "a", quantity=71)] == ["book_limit"] * 2
    gate.send("fill", "a", quantity=1)
    assert gate.add(30) is None
    assert [type(notice) for notice in gate.ledger.notices] == [Violation, Lifted]


def test_an_oversized_order_on_a_low_book_starts_no_block_and_is_reported_once_a_minute():
    gate = GateUnderTest(book(volume=100))
    assert [gate.add(101), gate.add(101), gate.add(70), gate.add(31)] == ["book_limit"] * 2 + [
        None,
        "book_limit",
    ]
    assert len(gate.ledger.notices) == 1
    gate.now = 60_000
    gate.add(31)
    assert [notice.blocked for notice in gate.ledger.notices] == [False, False]


def test_subgroup_and_trader_limits_cover_their_own_traders():
    gate = GateUnderTest(
        book(FESX._replace(subgroup="ALG"), volume=10), book(FESX._replace(trader="T2"), volume=3)
    )
    assert gate.add(4, trader="T2") == "book_limit"
    assert [gate.add(7), gate.add(3, trader="T2"), gate.add(1)] == [None, None, "book_limit"]
    assert gate.add(400, trader="T3") is None


def test_limits_cover_neither_off_book_trades_nor_block_auctions():
    gate = GateUnderTest(IntervalLimit(FESX, 1, 1, max_transactions=0), book(volume=0))
    assert [gate.add(tsl_type="tes"), gate.add(kind="block_auction")] == [None, None]
    assert gate.add(kind="quote") == "interval_limit"


def test_a_slowdown_delays_adds_and_modifies_only():
    gate = GateUnderTest()
    gate.members["NOVLO"] = MemberStatus(False, 250)
    delays = []
    for verb in ("add", "modify", "fill", "cancel"):
        assert gate.send(verb, "a", **ORDER, quantity=1 if verb == "fill" else 5) is None
        delays.append(gate.delay)
    assert delays == [250, 250, 0, 0]


def test_members_may_share_an_order_id():
    gate = GateUnderTest()
    assert [gate.add(id="a"), gate.add(id="a"), gate.add(id="a", member="ORBAM")] == [
        None,
        "duplicate_order",
        None,
    ]
    assert gate.send("cancel", "a") == "ambiguous_order"
    assert gate.send("cancel", "a", member="NOVLO") is None
    assert gate.send("cancel", "a", member="NOVLO") == "unknown_order"
    assert gate.send("fill", "a", quantity=9) is None
    assert list(gate.ledger.orders.working) == []


@pytest.mark.parametrize("change", [{"side": "sell"}, {"product": "OESX"}, {"account": "P1"}])
def test_a_modify_cannot_move_an_order_away_from_its_limits(change):
    gate = GateUnderTest()
    gate.add(id="a")
    assert gate.send("modify", "a", quantity=2, **change) == "order_mismatch"


def test_a_stopped_trader_cannot_modify_a_colleagues_order():
    gate = GateUnderTest()
    gate.add(id="a")
    gate.stopped.add(("NOVLO", "T2"))
    assert gate.send("modify", "a", quantity=2, trader="T2") == "trader_stopped"
    assert gate.send("modify", "a", quantity=2, trader="T3") is None


def test_an_off_book_trade_is_approved_once_and_only_while_both_sides_may_trade():
    gate = GateUnderTest()
    gate.add(100, "t", tsl_type="tes", counterparty="ORBAM", contract="202703")

    def approve(member="ORBAM"):
        return gate.send("approve", "t", member=member, trader="T1")

    assert approve("KITPA") == "unknown_order"
    for member, reason in (("NOVLO", "counterparty_halted"), ("ORBAM", "halted")):
        gate.halt(member)
        assert approve() == reason
        gate.members[member] = MemberStatus(False, 0)
    gate.deactivated.add(("FESX", "202703"))
    assert approve() == "contract_deactivated"
    assert gate.add(contract="202706") is None
    gate.deactivated.clear()
    assert [approve(), approve()] == [None, "unknown_order"]


@pytest.mark.parametrize("verb", ["give_up", "transfer"])
@pytest.mark.parametrize(("day", "reason"), [(21, "too_late"), (22, None), (28, None), (29, "invalid")])
def test_a_trade_moves_for_two_business_days_across_christmas(verb, day, reason):
    fields = ORDER | {"quantity": 5, "counterparty": "ORBAM", "trade_date": date(2026, 12, day)}
    assert GateUnderTest().send(verb, "g", **fields) == reason


def test_a_halt_refuses_every_clearing_action():
    gate = GateUnderTest()
    fields = ORDER | {"quantity": 5, "counterparty": "ORBAM", "trade_date": date(2026, 12, 28)}
    gate.send("give_up", "g", **fields)
    gate.halt("NOVLO")
    for verb in ("give_up", "take_up", "transfer", "adjust", "approve"):
        assert gate.send(verb, "h", **fields) == "halted"
    assert gate.send("take_up", "g", member="ORBAM") == "counterparty_halted"
    assert gate.send("transfer", "x", member="ORBAM", counterparty="NOVLO") == "counterparty_halted"
    gate.members["NOVLO"] = MemberStatus(False, 0)
    assert [gate.send("take_up", "g", member="ORBAM") for _ in range(2)] == [None, "unknown_order"]


def test_the_dry_run_names_everything_in_the_way():
    gate = GateUnderTest(IntervalLimit(FESX, 1, 2, max_lots=100), book(delta_long=300))
    answer = dry_run(gate.gate(), Action("add", "x", **ORDER, quantity=600), 0)
    assert (answer.accepted, answer.reason, answer.limit, answer.actual) == (False, "tsl", 500, 600)
    assert [(step.check, step.outcome) for step in answer.steps] == [
        ("known", "pass"), ("halt", "pass"), ("tsl", "fail"), ("interval", "warn"), ("book", "fail"),
    ]  # fmt: skip
    assert answer.steps[-1].detail == "NOVLO: delta long 600 above 300"


GIVE_UP = {"member": "NOVLO", "product": "FESX", "side": "buy", "quantity": 5, "counterparty": "ORBAM"}
GIVE_UP["trade_date"] = date(2026, 12, 22)


@pytest.mark.parametrize(
    ("verb", "fields", "reason"),
    [
        ("add", ORDER | {"quantity": 1, "tsl_type": "calendar_spread", "persistent": False}, "invalid"),
        ("add", ORDER | {"quantity": 1, "legs": ("202703", "202706"), "persistent": False}, "invalid"),
        ("adjust", {"member": "NOVLO", "trade_date": date(2026, 12, 21)}, "too_late"),
        ("adjust", {"member": "NOVLO", "trade_date": date(2026, 12, 22)}, None),
        ("give_up", GIVE_UP | {"account": "P1"}, "account_not_allowed"),
        ("give_up", GIVE_UP | {"account": "M1"}, "account_not_allowed"),
        ("give_up", GIVE_UP | {"counterparty_account": "M1"}, "account_not_allowed"),
        ("give_up", GIVE_UP | {"account": "A1", "counterparty_account": "P2"}, None),
        ("transfer", {"member": "NOVLO", "account": "M1", "counterparty": "ORBAM"}, "account_not_allowed"),
        (
            "transfer",
            {"member": "NOVLO", "counterparty_account": "M1", "counterparty": "ORBAM"},
            "account_not_allowed",
        ),
        ("transfer", {"member": "NOVLO", "account": "M1", "counterparty_account": "P1"}, None),
    ],
)
def test_rules_on_persistence_age_and_accounts(verb, fields, reason):
    assert GateUnderTest().send(verb, "a", **fields) == reason


def test_a_window_does_not_outlast_a_clock_that_is_set_back():
    gate = GateUnderTest(IntervalLimit(FESX, 1, 1, max_transactions=2))
    gate.now = 3_600_000
    assert [gate.add(), gate.add()] == [None, None]
    gate.now = 0
    assert [gate.add(), gate.add(), gate.add()] == [None, None, "interval_limit"]
