"""Converts between a member's state and its row in `members`."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from domain.arp.figures import RiskType
from domain.arp.state import Breach, Intervention, Limit, LimitKey, Member

_RISK_TYPES = {risk_type.value: risk_type for risk_type in RiskType}


def to_row(member: Member) -> dict[str, Any]:
    standing = {
        "next_currency": member.next_currency,
        "halted_since": member.halted_since and member.halted_since.isoformat(),
        "limits": [
            [*key, f"{limit.amount:f}", limit.delay_ms, limit.delete_orders, limit.version]
            for key, limit in member.limits.items()
        ],
        "breaches": [
            [*key, breach.at.isoformat(), f"{breach.value:f}", f"{breach.amount:f}", breach.currency]
            for key, breach in member.breaches.items()
        ],
        "interventions": [
            [kind, each.at.isoformat(), each.user, each.reason, each.delay_ms]
            for kind, each in member.interventions.items()
        ],
    }
    return {
        "id": member.id,
        "name": member.name,
        "clearer": member.clearer,
        "currency": member.currency,
        "status": member.status,
        "delay_ms": member.delay_ms,
        "version": member.version,
        "standing": standing,
    }


def from_row(row: Mapping[Any, Any]) -> Member:
    standing, moment = row["standing"], datetime.fromisoformat
    return Member(
        id=row["id"],
        name=row["name"],
        clearer=row["clearer"],
        currency=row["currency"],
        version=row["version"],
        next_currency=standing["next_currency"],
        halted_since=standing["halted_since"] and moment(standing["halted_since"]),
        limits={
            LimitKey(maintainer, _RISK_TYPES[risk_type], level): Limit(
                Decimal(amount), delay_ms, deletes, version
            )
            for maintainer, risk_type, level, amount, delay_ms, deletes, version in standing["limits"]
        },
        breaches={
            LimitKey(maintainer, _RISK_TYPES[risk_type], level): Breach(
                moment(at), Decimal(value), Decimal(amount), currency
            )
            for maintainer, risk_type, level, at, value, amount, currency in standing["breaches"]
        },
        interventions={
            kind: Intervention(moment(at), user, reason, delay_ms)
            for kind, at, user, reason, delay_ms in standing["interventions"]
        },
    )
