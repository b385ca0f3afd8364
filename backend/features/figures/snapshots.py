"""Takes a snapshot of figures read from files, checking its currencies and its time."""

from datetime import timedelta

from sqlalchemy import select

from backend.core.transaction import Transaction
from backend.features.arp.store import load_families
from backend.features.figures.feed import take_figures
from backend.features.figures.tables import snapshots
from domain.arp.figures import RiskType, risk_values
from domain.errors import Invalid, member_not_found
from domain.events import EventDraft, Severity
from domain.snapshots import Snapshot, SnapshotFigures, SnapshotTaken

# The scenario of a demo that shows a user's own files, and so has no feed.
FROM_FILES = "figures"
# A snapshot dated in the future would block later ones. The allowance covers local time sent as UTC.
HOURS_AHEAD = 3


def take_snapshot(tx: Transaction, snapshot: Snapshot) -> SnapshotTaken:
    named, known = {item.member for item in snapshot.items}, tx.members()
    unknown = sorted(named - known.keys())
    if unknown and not snapshot.skip_unknown:
        raise member_not_found(unknown[0])
    own = named & {tx.caller.organisation} & known.keys()
    older = (_with_newer_figures(tx, snapshot) & named & known.keys()) - own
    taken = named - {*unknown, *own, *older}
    items = [item for item in snapshot.items if item.member in taken]
    for item in items:
        currency = known[item.member].currency
        if item.currency not in (None, currency):
            message = f"{item.member} clears in {currency}, but its figures are in {item.currency}."
            raise Invalid("wrong_currency", message, field="currency", limit=currency, actual=item.currency)
    _alert_unchecked_limits(tx, {item.member: item for item in items if item.unknown})
    result = take_figures(tx, items)
    if snapshot.taken_at:
        stamp = {"taken_at": snapshot.taken_at, "number": snapshot.number}
        tx.upsert(snapshots, [{"member": member} | stamp for member in sorted(taken)])
    return SnapshotTaken(**vars(result), older=sorted(older), unknown=unknown, own=sorted(own))


def _alert_unchecked_limits(tx: Transaction, items: dict[str, SnapshotFigures]) -> None:
    """Raises an alert when a risk value that has a limit becomes unknown."""
    stored = load_families(tx, items) if items else {}
    for id, item in items.items():
        member = stored[id].member
        lost = risk_values(member.figures).keys() - risk_values(member.figures | item.given()).keys()
        limited = {key.risk_type for key in member.limits}
        if unchecked := [risk_type.value for risk_type in RiskType if risk_type in lost & limited]:
            tx.emit(
                EventDraft(
                    type="figures_unknown",
                    text=f"The feed cannot work out {', '.join(unchecked)}, so no limit on that is checked",
                    severity=Severity.WARNING,
                    member=id,
                    alert=True,
                    detail={"risk_types": unchecked},
                )
            )


def _with_newer_figures(tx: Transaction, snapshot: Snapshot) -> set[str]:
    if snapshot.taken_at is None:
        return set()
    if snapshot.taken_at > tx.now + timedelta(hours=HOURS_AHEAD):
        message = f"taken_at is more than {HOURS_AHEAD} hours ahead of the server's clock."
        raise Invalid("in_the_future", message, field="taken_at")
    stamp = (snapshot.taken_at, snapshot.number)
    return {row.member for row in tx.rows(select(snapshots)) if (row.taken_at, row.number) > stamp}
