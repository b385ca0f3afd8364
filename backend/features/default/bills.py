"""Tells each member, and nobody else, when what it pays or gets back has changed."""

from decimal import Decimal

from backend.core.transaction import Transaction
from backend.features.default.store import StoredFund
from domain.base import HOUSE
from domain.default.refunds import refund
from domain.events import EventDraft, Severity
from domain.money import money

_NEWS = {
    "pays": ("default_billed", "Pays {} in the default waterfall", Severity.WARNING),
    "refunded": ("default_refunded", "Is refunded {} in all, from recoveries", Severity.INFO),
}


def send_bills(tx: Transaction, old: StoredFund, new: StoredFund) -> None:
    before, after = _amounts(old), _amounts(new)
    tx.deferrable.add("default_billed")
    for name, member in sorted(before.keys() | after.keys()):
        was, now = (each.get((name, member), Decimal(0)) for each in (before, after))
        if was != now:
            type, text, severity = _NEWS[name]
            event = EventDraft(
                type=type,
                text=text.format(money(now, "EUR")),
                severity=severity,
                member=member,
                before={name: f"{was:.2f}"},
                after={name: f"{now:.2f}"},
                audience=(member,),
            )
            tx.emit(event)


def _amounts(stored: StoredFund) -> dict[tuple[str, str], Decimal]:
    if stored.declared is None:
        return {}
    series = stored.series
    amounts = {"pays": series.total.by_payer, "refunded": refund(series, stored.recoveries).by_member}
    return {
        (name, member): each for name in amounts for member, each in amounts[name].items() if member != HOUSE
    }
