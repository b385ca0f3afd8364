"""The `runaway` drill: one trader's algorithm floods the market, and the operator must find and stop it.

The event log holds the drill's state, so it runs once, also across a restart.
"""

from collections.abc import Iterator
from datetime import timedelta
from random import Random

from fastapi.concurrency import run_in_threadpool

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.demo import shift, trading
from backend.demo.market import Market
from backend.features.events.queries import find_events
from domain.board import Notice
from domain.events import EVERYONE, Event, EventDraft, Severity
from domain.money import counted

SCENARIO = "runaway"
STARTS_AT_SECOND = 5
GIVES_UP_AFTER = timedelta(minutes=10)
ORDERS_EACH_SECOND = 15
# One order in FDAX then has a zero too many in its price.
FAT_FINGER_EVERY_SECONDS = 3
# The default user's clients, except the one that often reaches its limits anyway.
SUSPECTS = [id for id, _, clearer, _ in shift.CROWD if clearer == "ALPFR" and id != trading.GREEDY]


def culprit(seed: int) -> tuple[str, str]:
    random = Random(f"{seed} runaway")
    return random.choice(SUSPECTS), random.choice(trading.TRADERS)


async def run_away(market: Market) -> None:
    if market.second < STARTS_AT_SECOND or not await run_in_threadpool(_start_or_end_drill, market):
        return
    items = list(_runaway_orders(market))
    answer = await market.post("/v1/orders", {"items": items})
    for item, verdict in zip(items, answer["items"] if answer else [], strict=False):
        lots = item["quantity"] * verdict["accepted"]
        market.memory["runaway lots"] = market.memory.get("runaway lots", 0) + lots


@gives_notices
def drill_notice(session: Session) -> Iterator[Notice]:
    if session.head.scenario != SCENARIO:
        return
    started, ended = _progress(session)
    if ended:
        verdict = (
            f"stopped in {_duration(ended.detail['seconds'])}" if ended.detail["stopped"] else "not stopped"
        )
        yield Notice(text=f"DRILL {verdict}", severity=Severity.INFO)
    elif started:
        elapsed = _duration((session.now - started.at).total_seconds())
        yield Notice(
            text=f"DRILL {elapsed}: stop the runaway trader", severity=Severity.CRITICAL, command="traders"
        )


def _runaway_orders(market: Market) -> Iterator[trading.Item]:
    """It only ever buys. Limits will catch it in FESX and later in FDAX, but nothing does in OESX."""
    random = market.random("runaway")
    member, trader = culprit(market.seed)
    for number in range(100, 100 + ORDERS_EACH_SECOND):
        order = trading.new_order(random, member, trading.order_id(market.second, number))
        order |= {"trader": trader, "side": "buy", "quantity": 7 if order["product"] == "FESX" else 77}
        yield trading.priced(order, market.second)
    if market.second % FAT_FINGER_EVERY_SECONDS == 0:
        order = {
            "action": "add",
            "id": trading.order_id(market.second, 99),
            "member": member,
            "trader": trader,
        }
        price = 10 * trading.price_of("FDAX", market.second)
        yield order | {"product": "FDAX", "account": "P1", "side": "buy", "quantity": 7, "price": price}


def _progress(session: Session) -> tuple[Event | None, Event | None]:
    events = {event.type: event for event in find_events(session, type=["drill_started", "drill_ended"])}
    return events.get("drill_started"), events.get("drill_ended")


def _start_or_end_drill(market: Market) -> bool:
    """Starts and ends the drill. True while it runs."""
    with market.backend.reading() as session:
        started, ended = _progress(session)
        if ended:
            return False
        news = _result(session, market, started) if started else _START
    if news:
        with market.backend.writing(urgent=False) as tx:
            tx.emit(news)
    return news is None or news is _START


# It is no alert, because the notice already leads to the traders, and goes when the drill ends.
_START = EventDraft(
    type="drill_started",
    text="Drill: a client's algorithm has gone wild. Find the trader and stop it",
    severity=Severity.CRITICAL,
    audience=(EVERYONE,),
)


def _result(session: Session, market: Market, started: Event) -> EventDraft | None:
    member, trader = culprit(market.seed)
    stops = find_events(session, type=["trader_stopped", "member_halted"])
    hits = [stop for stop in stops if stop.member == member and stop.detail.get("trader", trader) == trader]
    if not hits and session.now - started.at < GIVES_UP_AFTER:
        return None
    seconds = max(0, round(((hits[0].at if hits else session.now) - started.at).total_seconds()))
    lots, wrong = market.memory.get("runaway lots", 0), len(stops) - len(hits)
    outcome = "stopped in" if hits else "not stopped in"
    text = f"Drill over: {member} {trader} {outcome} {_duration(seconds)}, after {counted(lots, 'lot')}"
    if hits and hits[0].type == "member_halted":
        text += "; stopping that trader alone would have done"
    if wrong:
        text += f"; {counted(wrong, 'stop')} hit the innocent"
    return EventDraft(
        type="drill_ended",
        text=text,
        severity=Severity.WARNING,
        alert=True,
        detail={"stopped": bool(hits), "seconds": seconds, "lots": lots, "wrong_stops": wrong},
        audience=(EVERYONE,),
    )


def _duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
