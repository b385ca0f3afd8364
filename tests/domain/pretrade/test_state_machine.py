"""Random trading against a model that keeps no counters and works everything out from its orders."""

from datetime import date

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from domain.pretrade.actions import Action, Refused
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.tsl.book import Book
from domain.tsl.edits import Definition, Edits, Product, Trader

SUBGROUPS = {"T1": "ALG", "T2": "ALG", "T3": None}
TSL = 50
BOOK = Book().edited(
    Edits(
        products=[Product("FESX", "INDEX", "future"), Product("OESX", "INDEX", "option")],
        users=[Trader("NOVLO", trader, None, subgroup, True) for trader, subgroup in SUBGROUPS.items()],
        limits=[Definition("exchange", None, "INDEX", tsl_type=key, limit=TSL) for key in ("on_book", "tes")],
    )
)
SCOPES = [
    Scope("NOVLO", product, "A", subgroup, trader)
    for product in ("FESX", "OESX")
    for subgroup, trader in (("", ""), ("ALG", ""), ("", "T1"))
]
ids = st.sampled_from("abcdefgh")
quantities = st.integers(1, 55)
maxima = st.lists(st.none() | st.integers(0, 120), min_size=5, max_size=5)


def covers(scope, order):
    return (
        (scope.product, scope.account) == (order["product"], order["account"][0])
        and scope.subgroup in ("", SUBGROUPS[order["trader"]])
        and scope.trader in ("", order["trader"])
        and order["kind"] != "off_book"
    )


def recount(scope, orders):
    counts = [0] * 5
    for order in orders.values():
        if covers(scope, order):
            buy, option = order["side"] == "buy", order["product"] == "OESX"
            long = buy != (option and order["put_call"] == "put")
            feeds = [True, long, not long, option and buy, option and not buy]
            counts = [count + order["quantity"] * fed for count, fed in zip(counts, feeds, strict=True)]
    return counts


class Trading(RuleBasedStateMachine):
    @initialize(books=st.lists(maxima, min_size=6, max_size=6), transactions=st.integers(2, 9))
    def open(self, books, transactions):
        directory = Directory({"NOVLO": MemberStatus(False, 0)}, BOOK, date(2026, 12, 21))
        self.interval = IntervalLimit(SCOPES[0], 2, 3, transactions)
        ledger = Ledger([], [self.interval], map(BookLimit, SCOPES, books))
        self.gate, self.books = Gate(directory, ledger), ledger.books
        self.orders, self.blocks, self.now = {}, set(), 0

    def submit(self, action):
        before = self.interval.counts(self.now)
        try:
            self.gate.submit(action, self.now)
        except Refused as refused:
            assert self.interval.blocked or self.interval.counts(self.now) == before
            return refused.reason
        return None

    def enter(self, action, order):
        reason = self.submit(action)
        after = self.orders | {action.id: order}
        over = {
            (scope, index)
            for scope, book in self.books.items()
            for index, count in enumerate(recount(scope, after))
            if covers(scope, order) and book.maxima[index] is not None and count > book.maxima[index]
        }
        blocked = any(covers(scope, order) for scope, _ in self.blocks)
        if order["quantity"] > TSL:
            assert reason == "tsl"
        elif action.action == "modify" and order["quantity"] < self.orders[action.id]["quantity"]:
            assert reason is None
            self.orders = after
        elif covers(self.interval.scope, order) and self.interval.blocked:
            assert reason == "interval_limit"
        elif blocked or over:
            assert reason == "book_limit"
            self.blocks |= set() if blocked else over
        else:
            assert reason is None
            self.orders = after

    @rule(
        id=ids,
        trader=st.sampled_from(list(SUBGROUPS)),
        product=st.sampled_from(["FESX", "OESX"]),
        account=st.sampled_from(["A1", "A2", "A3", "P1"]),
        side=st.sampled_from(["buy", "sell"]),
        quantity=quantities,
        put_call=st.sampled_from(["put", "call"]),
        kind=st.sampled_from(["order", "order", "quote", "off_book"]),
    )
    def add(self, id, **order):
        action = Action("add", id, "NOVLO", **order)
        if id in self.orders:
            assert self.submit(action) == "duplicate_order"
        else:
            self.enter(action, order)

    @rule(id=ids, quantity=quantities)
    def modify(self, id, quantity):
        action = Action("modify", id, quantity=quantity)
        if id in self.orders:
            self.enter(action, self.orders[id] | {"quantity": quantity})
        else:
            assert self.submit(action) == "unknown_order"

    @rule(id=ids, filled=st.none() | quantities)
    def fill_or_cancel(self, id, filled):
        reason = self.submit(Action("fill" if filled else "cancel", id, quantity=filled))
        if id in self.orders or not filled:
            assert reason == (None if id in self.orders else "unknown_order")
        order = self.orders.pop(id, None)
        if order and filled and filled < order["quantity"]:
            self.orders[id] = order | {"quantity": order["quantity"] - filled}

    @rule(scope=st.sampled_from(SCOPES), new=maxima)
    def change_book_limit(self, scope, new):
        self.books[scope].maxima = new
        self.books[scope].review()
        for index, count in enumerate(recount(scope, self.orders)):
            if new[index] is not None and count > new[index]:
                self.blocks.add((scope, index))

    @rule(ms=st.integers(1, 2500))
    def wait(self, ms):
        self.now += ms

    @invariant()
    def counters_and_blocks_equal_a_recount(self):
        assert {o.id: o.quantity for o in self.gate.ledger.orders.working} == {
            id: order["quantity"] for id, order in self.orders.items()
        }
        for scope, book in self.books.items():
            counts = recount(scope, self.orders)
            assert book.counts == counts
            for index, maximum in enumerate(book.maxima):
                if maximum is None or counts[index] * 10 <= maximum * 7:
                    self.blocks.discard((scope, index))
                assert bool(book.blocks >> index & 1) == ((scope, index) in self.blocks)


TestTrading = Trading.TestCase
TestTrading.settings = settings(max_examples=60, stateful_step_count=50, deadline=None, derandomize=True)
