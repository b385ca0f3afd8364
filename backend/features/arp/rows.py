"""Converts between a member's state and its row in `members`."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from domain.arp.figures import RiskType
from domain.arp.state import Breach, Expiry, Intervention, Limit, LimitKey, Member

_RISK_TYPES = {risk_type.value: risk_type for risk_type in RiskType}
# Only a temporary limit has this key, so the few members with one are found without parsing the others.
EXPIRY_KEY = "returns_at"


def to_row(member: Member) -> dict[str, Any]:
    standing = {
        "next_currency": member.next_currency,
        "next_currency_from": member.next_currency_from and member.next_currency_from.isoformat(),
        "halted_since": member.halted_since and member.halted_since.isoformat(),
        "limits": [
            [*key, f"{limit.amount:f}", limit.delay_ms, limit.delete_orders, limit.version, *_expiry(limit)]
            for key, limit in member.limits.items()
        ],
        "breaches": [
            [*key, breach.at.isoformat(), f"{breach.value:f}", f"{breach.amount:f}", breach.currency]
            for key, breach in member.breaches.items()
        ],
        "interventions": _listed(member.interventions),
        "suspended_stops": _listed(member.suspended_stops),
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
        next_currency_from=date.fromisoformat(day) if (day := standing.get("next_currency_from")) else None,
        halted_since=standing["halted_since"] and moment(standing["halted_since"]),
        limits={
            LimitKey(maintainer, _RISK_TYPES[risk_type], level): Limit(
                Decimal(amount), delay_ms, deletes, version, _read_expiry(*rest)
            )
            for maintainer, risk_type, level, amount, delay_ms, deletes, version, *rest in standing["limits"]
        },
        breaches={
            LimitKey(maintainer, _RISK_TYPES[risk_type], level): Breach(
                moment(at), Decimal(value), Decimal(amount), currency
            )
            for maintainer, risk_type, level, at, value, amount, currency in standing["breaches"]
        },
        interventions=_interventions(standing["interventions"]),
        suspended_stops=_interventions(standing.get("suspended_stops", [])),
    )


def _expiry(limit: Limit) -> list[dict[str, Any]]:
    if not (expiry := limit.expiry):
        return []
    return [
        {EXPIRY_KEY: expiry.at.isoformat(), "amount": f"{expiry.amount:f}", "announced": expiry.announced}
    ]


def _read_expiry(stored: Mapping[str, Any] | None = None) -> Expiry | None:
    if stored is None:
        return None
    return Expiry(datetime.fromisoformat(stored[EXPIRY_KEY]), Decimal(stored["amount"]), stored["announced"])


def _listed(interventions: Mapping[Any, Intervention]) -> list[list[Any]]:
    return [
        [key, each.at.isoformat(), each.user, each.reason, each.delay_ms]
        for key, each in interventions.items()
    ]


def _interventions(listed: list[list[Any]]) -> dict[Any, Intervention]:
    return {key: Intervention(datetime.fromisoformat(at), *rest) for key, at, *rest in listed}
