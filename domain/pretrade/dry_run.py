"""The dry run: the gate's verdict on one action, with the result of each check."""

from collections.abc import Callable, Iterator, Sequence

from domain.money import money
from domain.pretrade.actions import Action, Refused
from domain.pretrade.controls import Override, Proposal
from domain.pretrade.gate import Gate, modified, only_lowers
from domain.pretrade.ledger import book_block, interval_block, opens_a_position
from domain.pretrade.limits import BookLimit, IntervalLimit
from domain.pretrade.order_limits import OrderLimit, plain, side_index
from domain.pretrade.orders import COUNTERS, IN_THE_BOOK, Order
from domain.pretrade.views import Step, Walk

_CHECKS = {"price_collar": "collar", "order_value": "value", "position_limit": "position"}


def dry_run(gate: Gate, action: Action, now_ms: int) -> Walk:
    """Submits the action, so pass a gate whose state is discarded afterwards."""
    steps = list(_steps(gate, action, now_ms)) if action.action in ("add", "modify") else []
    try:
        delay_ms = gate.submit(action, now_ms)
    except Refused as refused:
        if not any(step.outcome == "fail" for step in steps):
            steps.append(Step(check="action", outcome="fail", detail=refused.message))
        return Walk(id=action.id, accepted=False, steps=steps, **refused.fields())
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
    terms, (quantity, price) = order.terms, modified(order, action)
    member, trader = terms.member, action.trader or terms.trader
    if order.ended or terms.kind == "give_up" or directory.book.trader(member, trader) is None:
        return
    known = f"{member} trader {trader} in {terms.product}, account {terms.account}"
    yield Step(check="known", outcome="pass", detail=known)
    yield _attempt("halt", "member and trader may trade", lambda: directory.check_may_trade(terms))
    size = directory.size_limit(member, trader, terms)
    within = "no limit" if size is None else f"{quantity:,} of {size:,}"
    if member in directory.caps_only:
        within += f"; {member}'s own TSLs are hidden and left out"
    yield _attempt("tsl", within, lambda: directory.check_size(member, trader, terms, quantity))

    if action.action == "modify" and only_lowers(order, quantity, price):
        yield _skip("limits", "a modify that only lowers the quantity passes the other checks")
        return
    covering, more = gate.ledger.covering(terms), quantity - order.quantity
    nothing = "none is set" if terms.kind in IN_THE_BOOK else "covers orders and quotes only"
    yield from [_interval(each, quantity, now_ms) for each in covering.intervals] or [
        _skip("interval", nothing)
    ]
    yield from [_book(each, covering.counters, more) for each in covering.books] or [_skip("book", nothing)]
    if opens := opens_a_position(covering, more):
        yield Step(check="closing", outcome="fail", detail=opens.message)
    if covering.order_limits:
        yield from _order_limits(
            gate.proposal(terms, quantity, more, price), covering.order_limits, gate.overrides
        )


def _order_limits(
    proposal: Proposal, limits: Sequence[OrderLimit], held: Sequence[Override]
) -> Iterator[Step]:
    try:
        objections = proposal.objections(limits)
    except Refused as refused:
        yield Step(check="price", outcome="fail", detail=refused.message)
        return
    for reason, check in _CHECKS.items():
        for limit in limits:
            if own := [(each, why) for each, why in objections if each is limit and why.reason == reason]:
                try:
                    (override,) = proposal.overrides_for(own, held)
                except Refused as refused:
                    yield Step(check=check, outcome="fail", detail=refused.message)
                else:
                    yield Step(
                        check=check, outcome="warn", detail=f"uses override {override.id}: {own[0][1]}"
                    )
            elif detail := _room(proposal, limit, check):
                yield Step(check=check, outcome="pass", detail=f"{limit.scope.party}: {detail}")


def _room(proposal: Proposal, limit: OrderLimit, check: str) -> str | None:
    """How an order stands within one part of a limit. None if the limit has no such part."""
    side = side_index(proposal.terms)
    if check == "collar" and limit.collar_percent is not None:
        if proposal.price is None:
            return "a market order passes"
        low, high = proposal.band(limit.collar_percent)
        return f"{plain(low, ',')} to {plain(high, ',')}; {proposal.about_reference()}"
    if check == "value" and limit.max_value is not None:
        return f"{money(proposal.value())} of {money(limit.max_value, proposal.product.currency or '')}"
    if check == "position" and (most := limit.maxima[side]) is not None:
        return f"{('long', 'short')[side]} {limit.exposures()[side] + proposal.more:,} of {most:,}"
    return None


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
