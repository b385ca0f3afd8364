import gc
import time
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import product as combinations
from random import Random

import openpit
from openpit.param import AccountId, Price, Quantity, Side, TradeAmount
from openpit.pretrade.policies import OrderSizeBrokerBarrier, OrderSizeLimit, build_order_size_limit

from domain.pretrade.actions import Action
from domain.pretrade.directory import Directory, MemberStatus
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import Ledger
from domain.pretrade.limits import BookLimit, IntervalLimit, Scope
from domain.pretrade.market import Market, Reference
from domain.pretrade.order_limits import OrderLimit
from domain.pretrade.orders import Order, Terms
from domain.tsl.book import Book
from domain.tsl.edits import Definition, Edits, Product, Trader

ADDS, TURN, ROOMY = 100_000, 5_000, 10**9
WORKING, LIMITS, PRICE = 20_000, 4_500, "4185"
MEMBERS = [f"NC{number:03}" for number in range(50)]
TRADERS = [f"TRD{number:03}" for number in range(4)]
PRODUCTS = ["FESX", "FDAX", "FGBL"]
BOOK = Book().edited(
    Edits(
        products=[Product(name, "FUTURES", "future", "10", "EUR") for name in PRODUCTS],
        users=[
            Trader(member, trader, "DESK", "TRD", True) for member, trader in combinations(MEMBERS, TRADERS)
        ],
        limits=[Definition("exchange", None, "FUTURES", limit=500)],
    )
)
_random = Random(1)
FLOW = [
    (f"{n:06}", *map(_random.choice, (MEMBERS, TRADERS, PRODUCTS, ["buy", "sell"])), _random.randint(1, 500))
    for n in range(ADDS)
]

Run = Callable[[slice], None]


def _gate(scale: int) -> Gate:
    """The limits over the flow stay the same at any scale. The rest are in other products."""
    others = [f"P{number}" for number in range(scale * LIMITS // 3 // len(MEMBERS) - len(PRODUCTS))]
    scopes = [Scope(member, product, "A") for member, product in combinations(MEMBERS, PRODUCTS + others)]
    terms = [Terms(member, "TRD000", "TRD", "FESX", "A", "buy", "", "on_book", "order") for member in MEMBERS]
    ledger = Ledger(
        (Order(f"W{n}", terms[n % len(terms)], 1, 0) for n in range(scale * WORKING)),
        (IntervalLimit(scope, 1, 3, ROOMY, ROOMY) for scope in scopes),
        (BookLimit(scope, [ROOMY] * 5) for scope in scopes),
        (OrderLimit(scope, Decimal(5), Decimal(ROOMY), (ROOMY, ROOMY)) for scope in scopes),
    )
    gate = Gate(Directory(dict.fromkeys(MEMBERS, MemberStatus(False, 0)), BOOK, date(2026, 12, 21)), ledger)
    gate.market = Market((("HOUSE", name, ""), Reference(Decimal(4_180), 0, "")) for name in PRODUCTS)
    return gate


def riskdesk(*, prebuilt: bool, scale: int = 1) -> Run:
    submit = _gate(scale).submit

    def building(part: slice) -> None:
        for id, member, trader, product, side, quantity in FLOW[part]:
            submit(Action("add", id, member, trader, product, "A1", side, quantity, price=PRICE), 0)

    if not prebuilt:
        return building
    built = [Action("add", *each[:4], "A1", *each[4:], price=PRICE) for each in FLOW]

    def only_checking(part: slice) -> None:
        for action in built[part]:
            submit(action, 0)

    return only_checking


def peer(*, prebuilt: bool) -> Run:
    barrier = OrderSizeBrokerBarrier(limit=OrderSizeLimit(max_quantity=Quantity("500")))
    engine = (
        openpit.Engine.builder().no_sync().builtin(build_order_size_limit().broker_barrier(barrier)).build()
    )
    sides, accounts = {"buy": Side.BUY, "sell": Side.SELL}, {member: n for n, member in enumerate(MEMBERS)}
    flow = [(product, accounts[member], sides[side], str(lots)) for _, member, _, product, side, lots in FLOW]

    def build(product: str, account: int, side: Side, lots: str) -> openpit.Order:
        return openpit.Order(
            operation=openpit.OrderOperation(
                instrument=openpit.Instrument(product, "EUR"),
                account_id=AccountId.from_int(account),
                side=side,
                trade_amount=TradeAmount.quantity(lots),
                price=Price(PRICE),
            )
        )

    def building(part: slice) -> None:
        for each in flow[part]:
            engine.execute_pre_trade(order=build(*each)).reservation.commit()

    if not prebuilt:
        return building
    built = [build(*each) for each in flow]

    def only_checking(part: slice) -> None:
        for order in built[part]:
            engine.execute_pre_trade(order=order).reservation.commit()

    return only_checking


def _rates(*runs: Run) -> list[float]:
    """The runs take short turns, so that whatever else the machine does slows them all alike."""
    gc.collect()
    # Or else one engine would pay for the collector's walks over the others' prepared orders.
    gc.freeze()
    spent = [0.0] * len(runs)
    for start in range(0, ADDS, TURN):
        for index, run in enumerate(runs):
            began = time.process_time()
            run(slice(start, start + TURN))
            spent[index] += time.process_time() - began
    gc.unfreeze()
    return [ADDS / seconds for seconds in spent]


def rows() -> Iterator[tuple[str, str, str]]:
    ours, theirs = _rates(riskdesk(prebuilt=False), peer(prebuilt=False))
    ours_built, theirs_built = _rates(riskdesk(prebuilt=True), peer(prebuilt=True))
    onefold, tenfold = _rates(riskdesk(prebuilt=False), riskdesk(prebuilt=False, scale=10))
    for work, own, other, target in [
        ("In process, building each order included", ours, theirs, "3×"),
        ("In process, orders built beforehand", ours_built, theirs_built, "0.5×"),
    ]:
        yield work, f"{own:,.0f} a second, {own / other:.2f}× openpit's {other:,.0f}", target
    yield (
        f"In process, at {10 * WORKING:,} working orders and {10 * LIMITS:,} limits",
        f"{1e6 / tenfold:.1f} µs a check, against {1e6 / onefold:.1f} µs at a tenth of both",
        "no growth",
    )
