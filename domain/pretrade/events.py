"""The gate's events."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from domain.events import EventDraft, Severity
from domain.money import counted
from domain.pretrade.ledger import Violation
from domain.pretrade.limits import Excess, IntervalLimit, Limit

FLOOD = 20
"""From this many refusals on, they are reported sooner and as a warning."""

Cause = Literal["halt", "limit_breach", "trader_stop", "market_reset", "end_of_day", "contract_deactivated"]


def _about(limit: Limit, event_type: str, text: str, detail: Mapping[str, Any], **more: Any) -> EventDraft:
    scope = limit.scope
    name = f"{limit.limit_type.capitalize()} limit {scope.product} {scope.account}"
    where = {"limit_type": limit.limit_type, "product": scope.product, "account": scope.account}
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
    member: str, cause: Cause, why: str, ids: Sequence[str], lots: int, **facts: str
) -> EventDraft:
    orders = counted(len(ids), "order or quote", "orders and quotes")
    return EventDraft(
        type="orders_deleted",
        text=f"{orders} deleted for good ({counted(lots, 'lot')}): {why}",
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
