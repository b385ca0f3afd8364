"""The dry run: the gate's verdict on one action, with the result of each check."""

from collections.abc import Callable, Iterator

from domain.pretrade.actions import Action, Refused
from domain.pretrade.gate import Gate
from domain.pretrade.ledger import book_block, interval_block
from domain.pretrade.limits import BookLimit, IntervalLimit
from domain.pretrade.orders import COUNTERS, IN_THE_BOOK, Order
from domain.pretrade.views import Step, Walk


def dry_run(gate: Gate, action: Action, now_ms: int) -> Walk:
    """Submits the action, so pass a gate whose state is discarded afterwards."""
    steps = list(_steps(gate, action, now_ms)) if action.action in ("add", "modify") else []
    try:
        delay_ms = gate.submit(action, now_ms)
    except Refused as refused:
        if not any(step.outcome == "fail" for step in steps):
            steps.append(Step(check="action", outcome="fail", detail=refused.message))
        return Walk(id=action.id, accepted=False, steps=steps, **vars(refused))
    if delay_ms:
        steps.append(Step(check="slowdown", outcome="warn", detail=f"{delay_ms:,} ms between orders"))
    return Walk(id=action.id, accepted=True, delay_ms=delay_ms, steps=steps)


def _steps(gate: Gate, action: Action, now_ms: int) -> Iterator[Step]:
    """Continues after a failed check, so that one answer lists every obstacle."""
    directory = gate.directory
    try:
        order = (
            Order(action.id, directory.terms(action), 0, 0) if action.action == "add" else gate.find(action)
        )
    except Refused as refused:
        yield Step(check="known", outcome="fail", detail=refused.message)
        return
    terms = order.terms
    member, trader, quantity = terms.member, action.trader or terms.trader, action.quantity or 0
    if terms.kind == "give_up" or directory.book.trader(member, trader) is None:
        return
    known = f"{member} trader {trader} in {terms.product}, account {terms.account}"
    yield Step(check="known", outcome="pass", detail=known)
    yield _attempt("halt", "member and trader may trade", lambda: directory.check_may_trade(terms))
    size = directory.size_limit(member, trader, terms)
    within = "no limit" if size is None else f"{quantity:,} of {size:,}"
    if member in directory.caps_only:
        within += f"; {member}'s own TSLs are hidden and left out"
    yield _attempt("tsl", within, lambda: directory.check_size(member, trader, terms, quantity))

    intervals, books, counters = gate.ledger.covering(terms)
    more = quantity - order.quantity
    nothing = "none is set" if terms.kind in IN_THE_BOOK else "covers orders and quotes only"
    yield from [_interval(limit, quantity, now_ms) for limit in intervals] or [_skip("interval", nothing)]
    yield from [_book(limit, counters, more) for limit in books] or [_skip("book", nothing)]


def _skip(check: str, detail: str) -> Step:
    return Step(check=check, outcome="skip", detail=detail)


def _attempt(check: str, passed: str, attempt: Callable[[], object]) -> Step:
    try:
        attempt()
    except Refused as refused:
        return Step(check=check, outcome="fail", detail=refused.message)
    return Step(check=check, outcome="pass", detail=passed)


def _interval(limit: IntervalLimit, quantity: int, now_ms: int) -> Step:
    if limit.blocked:
        return Step(check="interval", outcome="fail", detail=interval_block(limit).message)
    if excess := limit.excess(quantity, now_ms):
        number = limit.violations + 1
        detail = f"{limit.scope.party}: {excess}, violation {number} of {limit.threshold}"
        return Step(check="interval", outcome="fail" if number == limit.threshold else "warn", detail=detail)
    transactions, lots = limit.counts(now_ms)
    counts = [
        ("transactions", transactions + 1, limit.max_transactions),
        ("lots", lots + quantity, limit.max_lots),
    ]
    return _within("interval", limit.scope.party, counts)


def _book(limit: BookLimit, counters: tuple[int, ...], more: int) -> Step:
    if limit.blocked:
        return Step(check="book", outcome="fail", detail=book_block(limit).message)
    if excess := limit.excess(counters, more):
        return Step(check="book", outcome="fail", detail=f"{limit.scope.party}: {excess}")
    counts = [(COUNTERS[index], limit.counts[index] + more, limit.maxima[index]) for index in counters]
    return _within("book", limit.scope.party, counts)


def _within(check: str, party: str, counts: list[tuple[str, int, int | None]]) -> Step:
    shown = [
        f"{name.replace('_', ' ')} {count:,} of {most:,}" for name, count, most in counts if most is not None
    ]
    return Step(check=check, outcome="pass", detail=f"{party}: {', '.join(shown) or 'no maximum applies'}")
