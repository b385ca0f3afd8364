"""The gate's events."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from domain.events import EventDraft, Severity
from domain.money import counted
from domain.pretrade.directory import OwnSizeLimit
from domain.pretrade.limits import Excess, IntervalLimit
from domain.pretrade.notices import LateFill, Observed, OverrideUsed, Violation
from domain.pretrade.order_limits import Limit
from domain.pretrade.orders import Cause

FLOOD = 20
"""From this many refusals on, they are reported sooner and as a warning."""

AFTER: Mapping[Cause, str] = {
    "halt": "a halt",
    "limit_breach": "a breach",
    "trader_stop": "a stop of the trader",
    "market_reset": "a market reset",
    "end_of_day": "the end of the day",
    "contract_deactivated": "the contract's deactivation",
}


def _about(limit: Limit, event_type: str, text: str, detail: Mapping[str, Any], **more: Any) -> EventDraft:
    scope = limit.scope
    name = f"{limit.limit_type.capitalize()} limit {scope.product} {scope.account}".strip()
    where = {"limit_type": limit.limit_type, "product": scope.product, "account": scope.account or None}
    return EventDraft(
        type=event_type,
        text=f"{name} of {scope.part} {text}" if scope.part else f"{name} {text}",
        member=scope.member,
        detail={**where, "subgroup": scope.subgroup or None, "trader": scope.trader or None, **detail},
        **more,
    )


def limit_changed(
    limit: Limit, text: str, before: Limit | None, after: Limit | None, audience: tuple[str, ...] | None
) -> EventDraft:
    event_type = "pretrade_limit_set" if after else "pretrade_limit_deleted"
    values = {"before": before and before.values, "after": after and after.values}
    return _about(limit, event_type, text, {}, audience=audience, **values)


def violated(violation: Violation) -> EventDraft:
    limit, trader = violation.limit, violation.order.terms.trader
    text = f"{'blocks' if violation.blocked else 'violated'}: {violation.excess}"
    detail = violation.excess._asdict() | {"by_trader": trader, "order_id": violation.order.id}
    detail |= {"violations": violation.number, "blocked": violation.blocked}
    if isinstance(limit, IntervalLimit):
        text += f" in {limit.seconds:,} s, violation {violation.number} of {limit.threshold}"
        detail["threshold"] = limit.threshold
    alert = violation.blocked and not violation.repeated
    return _about(
        limit, "pretrade_violation", f"{text}, by {trader}", detail, severity=Severity.WARNING, alert=alert
    )


def lowered_into_block(limit: Limit, excess: Excess) -> EventDraft:
    """A book limit was set below what is already working."""
    detail = excess._asdict() | {"violations": 1, "blocked": True}
    return _about(
        limit, "pretrade_violation", f"blocks: {excess}", detail, severity=Severity.WARNING, alert=True
    )


def lifted(limit: Limit, why: str) -> EventDraft:
    return _about(limit, "pretrade_block_lifted", f"no longer blocks: {why}", {})


def orders_deleted(
    member: str, cause: Cause, why: str, ids: Sequence[str], lots: int, observed: int, **facts: str
) -> EventDraft:
    orders = counted(len(ids), "order or quote", "orders and quotes")
    from_a_copy = observed and cause != "end_of_day"
    not_cancelled = (
        f". {observed:,} are from a drop copy, and NOT cancelled at the venue" if from_a_copy else ""
    )
    return EventDraft(
        type="orders_deleted",
        text=f"{orders} deleted for good ({counted(lots, 'lot')}): {why}{not_cancelled}",
        severity=Severity.INFO if cause == "end_of_day" else Severity.WARNING,
        member=member,
        detail={"cause": cause, "count": len(ids), "lots": lots, "order_ids": list(ids), **facts},
    )


def orders_refused(member: str | None, by_reason: Mapping[str, int], since: str) -> EventDraft:
    count = sum(by_reason.values())
    commonest_first = sorted(by_reason.items(), key=lambda each: (-each[1], each[0]))
    reasons = ", ".join(f"{number:,} {reason}" for reason, number in commonest_first)
    return EventDraft(
        type="orders_refused",
        text=f"{counted(count, 'action')} refused since {since}: {reasons}",
        severity=Severity.WARNING if count >= FLOOD else Severity.INFO,
        member=member,
        detail={"count": count, "by_reason": dict(by_reason)},
    )


def filled_after_stop(member: str, fills: Sequence[LateFill]) -> EventDraft:
    first, lots = fills[0], sum(each.lots for each in fills)
    ids = sorted({each.order.id for each in fills})
    what = f"order {ids[0]}" if len(ids) == 1 else f"{len(ids):,} orders"
    return EventDraft(
        type="fill_after_stop",
        text=f"{counted(lots, 'lot')} of {what} filled after {AFTER[first.cause]}",
        severity=Severity.CRITICAL,
        alert=True,
        member=member,
        detail={"cause": first.cause, "count": len(fills), "lots": lots, "order_ids": ids},
    )


def observed(member: str, seen: Sequence[Observed]) -> EventDraft:
    first = seen[0].refused
    # The member's CM reads this too.
    why = "above one of its own TSLs" if isinstance(first, OwnSizeLimit) else first.message
    what = f"Order {seen[0].order.id}" + (f" and {len(seen) - 1:,} more" if len(seen) > 1 else "")
    by_reason = Counter(each.refused.reason for each in seen)
    return EventDraft(
        type="observed_violation",
        text=f"{what} reached the venue but would have been refused ({first.reason}): {why}",
        severity=Severity.WARNING,
        alert=True,
        member=member,
        detail={
            "count": len(seen),
            "by_reason": dict(by_reason),
            "order_ids": [each.order.id for each in seen],
        },
    )


def override_used(use: OverrideUsed) -> EventDraft:
    terms, id = use.order.terms, use.order.id
    return EventDraft(
        type="override_used",
        text=f"Override {use.override} let order {id} of trader {terms.trader} pass: {use.refused.message}",
        severity=Severity.WARNING,
        member=terms.member,
        detail={"override": use.override, "order_id": id, "trader": terms.trader, "product": terms.product}
        | {"reason": use.refused.reason, **use.refused.facts, "quantity": use.lots},
    )
