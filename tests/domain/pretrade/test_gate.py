from datetime import date

import pytest

from domain.pretrade.actions import Action, Refused
from domain.pretrade.directory import Directory, Standing
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger, Lifted, Violation
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.pretrade.orders import COUNTERS
from domain.pretrade.walk import walk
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


class Desk:
    def __init__(self, *limits):
        intervals = [limit for limit in limits if isinstance(limit, IntervalLimit)]
        self.ledger = Ledger([], intervals, [limit for limit in limits if isinstance(limit, BookLimit)])
        self.members = dict.fromkeys(("NOVLO", "ORBAM", "KITPA"), Standing(False, 0))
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
        self.members[member] = Standing(True, 0)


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
    assert Desk().add(**fields) == reason


def test_checks_run_in_order():
    desk = Desk(IntervalLimit(FESX, 1, 1, max_lots=20), book(volume=10))
    assert desk.add(15) == "book_limit"
    assert desk.add(501) == "tsl"
    assert (desk.refused.limit, desk.refused.actual) == (500, 501)
    assert desk.add(30) == "interval_limit"
    desk.halt("NOVLO")
    assert desk.add(501) == "halted"
    assert desk.add(501, product="FXXX") == "unknown_product"


def test_a_violation_passes_and_closes_the_window_until_it_reaches_the_threshold():
    limit = IntervalLimit(FESX, 10, 2, max_transactions=2)
    desk = Desk(limit)
    assert [desk.add() for _ in range(7)] == [None] * 5 + ["interval_limit"] * 2
    assert [(each.number, each.blocked) for each in desk.ledger.notices] == [(1, False), (2, True)]
    desk.now += 3_600_000
    assert desk.send("modify", "1", quantity=1) == "interval_limit"
    assert desk.send("cancel", "1") is None
    assert desk.add(account="P1") is None


def test_a_window_opens_with_its_first_action():
    desk = Desk(IntervalLimit(FESX, 2, 1, max_transactions=1))
    desk.now = 1_500
    assert desk.add() is None
    desk.now = 3_500
    assert desk.add() is None
    desk.now = 5_499
    assert desk.add() == "interval_limit"


def test_a_modify_counts_its_whole_new_quantity_in_lots_and_states_what_is_left_working():
    interval, volume = IntervalLimit(FESX, 10, 1, max_lots=999), book(volume=999)
    desk = Desk(interval, volume)
    desk.add(60, "a")
    desk.send("fill", "a", quantity=20)
    desk.send("modify", "a", quantity=50)
    assert (interval.transactions, interval.lots, volume.counts[0]) == (2, 110, 50)


def test_an_action_refused_by_the_book_is_no_interval_violation():
    interval = IntervalLimit(FESX, 10, 3, max_lots=5)
    assert Desk(interval, book(volume=5)).add(6) == "book_limit"
    assert (interval.violations, interval.lots) == (0, 0)


def test_a_book_block_lasts_while_above_70_percent():
    desk = Desk(book(volume=100))
    assert [desk.add(100, "a"), desk.add(1)] == [None, "book_limit"]
    desk.send("fill", "a", quantity=29)
    assert [desk.add(1, side="sell"), desk.send("modify", "a", quantity=1)] == ["book_limit"] * 2
    desk.send("fill", "a", quantity=1)
    assert desk.add(30) is None
    assert [type(notice) for notice in desk.ledger.notices] == [Violation, Lifted]


def test_an_oversized_order_on_a_low_book_starts_no_block_and_is_reported_once_a_minute():
    desk = Desk(book(volume=100))
    assert [desk.add(101), desk.add(101), desk.add(70), desk.add(31)] == ["book_limit"] * 2 + [
        None,
        "book_limit",
    ]
    assert len(desk.ledger.notices) == 1
    desk.now = 60_000
    desk.add(31)
    assert [notice.blocked for notice in desk.ledger.notices] == [False, False]


def test_subgroup_and_trader_limits_cover_their_own_traders():
    desk = Desk(book(FESX._replace(subgroup="ALG"), volume=10), book(FESX._replace(trader="T2"), volume=3))
    assert desk.add(4, trader="T2") == "book_limit"
    assert [desk.add(7), desk.add(3, trader="T2"), desk.add(1)] == [None, None, "book_limit"]
    assert desk.add(400, trader="T3") is None


def test_limits_cover_neither_off_book_trades_nor_block_auctions():
    desk = Desk(IntervalLimit(FESX, 1, 1, max_transactions=0), book(volume=0))
    assert [desk.add(tsl_type="tes"), desk.add(kind="block_auction")] == [None, None]
    assert desk.add(kind="quote") == "interval_limit"


def test_a_slowdown_delays_adds_and_modifies_only():
    desk = Desk()
    desk.members["NOVLO"] = Standing(False, 250)
    delays = []
    for verb in ("add", "modify", "fill", "cancel"):
        assert desk.send(verb, "a", **ORDER, quantity=1 if verb == "fill" else 5) is None
        delays.append(desk.delay)
    assert delays == [250, 250, 0, 0]


def test_members_may_share_an_order_id():
    desk = Desk()
    assert [desk.add(id="a"), desk.add(id="a"), desk.add(id="a", member="ORBAM")] == [
        None,
        "duplicate_order",
        None,
    ]
    assert desk.send("cancel", "a") == "ambiguous_order"
    assert desk.send("cancel", "a", member="NOVLO") is None
    assert desk.send("cancel", "a", member="NOVLO") == "unknown_order"
    assert desk.send("fill", "a", quantity=9) is None
    assert list(desk.ledger.orders) == []


@pytest.mark.parametrize("change", [{"side": "sell"}, {"product": "OESX"}, {"account": "P1"}])
def test_a_modify_cannot_move_an_order_away_from_its_limits(change):
    desk = Desk()
    desk.add(id="a")
    assert desk.send("modify", "a", quantity=2, **change) == "order_mismatch"


def test_a_stopped_trader_cannot_modify_a_colleagues_order():
    desk = Desk()
    desk.add(id="a")
    desk.stopped.add(("NOVLO", "T2"))
    assert desk.send("modify", "a", quantity=2, trader="T2") == "trader_stopped"
    assert desk.send("modify", "a", quantity=2, trader="T3") is None


def test_an_off_book_trade_is_approved_once_and_only_while_both_sides_may_trade():
    desk = Desk()
    desk.add(100, "t", tsl_type="tes", counterparty="ORBAM", contract="202703")

    def approve(member="ORBAM"):
        return desk.send("approve", "t", member=member, trader="T1")

    assert approve("KITPA") == "unknown_order"
    for member, reason in (("NOVLO", "counterparty_halted"), ("ORBAM", "halted")):
        desk.halt(member)
        assert approve() == reason
        desk.members[member] = Standing(False, 0)
    desk.deactivated.add(("FESX", "202703"))
    assert approve() == "contract_deactivated"
    assert desk.add(contract="202706") is None
    desk.deactivated.clear()
    assert [approve(), approve()] == [None, "unknown_order"]


@pytest.mark.parametrize("verb", ["give_up", "transfer"])
@pytest.mark.parametrize(("day", "reason"), [(21, "too_late"), (22, None), (28, None), (29, "invalid")])
def test_a_trade_moves_for_two_business_days_across_christmas(verb, day, reason):
    fields = ORDER | {"quantity": 5, "counterparty": "ORBAM", "trade_date": date(2026, 12, day)}
    assert Desk().send(verb, "g", **fields) == reason


def test_a_halt_refuses_every_clearing_action():
    desk = Desk()
    fields = ORDER | {"quantity": 5, "counterparty": "ORBAM", "trade_date": date(2026, 12, 28)}
    desk.send("give_up", "g", **fields)
    desk.halt("NOVLO")
    for verb in ("give_up", "take_up", "transfer", "adjust", "approve"):
        assert desk.send(verb, "h", **fields) == "halted"
    assert desk.send("take_up", "g", member="ORBAM") == "counterparty_halted"
    assert desk.send("transfer", "x", member="ORBAM", counterparty="NOVLO") == "counterparty_halted"
    desk.members["NOVLO"] = Standing(False, 0)
    assert [desk.send("take_up", "g", member="ORBAM") for _ in range(2)] == [None, "unknown_order"]


def test_the_walk_names_everything_in_the_way():
    desk = Desk(IntervalLimit(FESX, 1, 2, max_lots=100), book(delta_long=300))
    answer = walk(desk.gate(), Action("add", "x", **ORDER, quantity=600), 0)
    assert (answer.accepted, answer.reason, answer.limit, answer.actual) == (False, "tsl", 500, 600)
    assert [(step.check, step.outcome) for step in answer.steps] == [
        ("known", "pass"), ("halt", "pass"), ("tsl", "fail"), ("interval", "warn"), ("book", "fail"),
    ]  # fmt: skip
    assert answer.steps[-1].detail == "NOVLO: delta long 600 above 300"
