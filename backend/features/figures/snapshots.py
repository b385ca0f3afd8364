"""Takes a snapshot of figures read from files, checking its currencies and its time."""

from datetime import timedelta

from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.arp.store import load_families
from backend.features.figures.batches import SLICE
from backend.features.figures.feed import take_figures
from backend.features.figures.tables import snapshots
from backend.http.authentication import RequestContext
from domain.arp.figures import RiskType, risk_values
from domain.errors import Invalid, member_not_found
from domain.events import EventDraft, Severity
from domain.snapshots import Snapshot, SnapshotFigures, SnapshotTaken

# The scenario of a demo that shows a user's own files, and so has no feed.
FROM_FILES = "figures"
# A snapshot dated in the future would block later ones. The allowance covers local time sent as UTC.
HOURS_AHEAD = 3


def take_in_slices(database: Backend | RequestContext, snapshot: Snapshot) -> SnapshotTaken:
    """A stop waits for one slice at most. A snapshot that is refused changes nothing."""
    with database.reading() as session:
        _check(session, snapshot)
    parts = []
    for start in range(0, len(snapshot.items), SLICE):
        with database.writing(urgent=False) as tx:
            parts.append(
                take_snapshot(
                    tx, snapshot.model_copy(update={"items": snapshot.items[start : start + SLICE]})
                )
            )
    return SnapshotTaken(
        accepted=sum(part.accepted for part in parts),
        breaches=sum(part.breaches for part in parts),
        older=sorted({member for part in parts for member in part.older}),
        unknown=sorted({member for part in parts for member in part.unknown}),
        own=sorted({member for part in parts for member in part.own}),
    )


def take_snapshot(tx: Transaction, snapshot: Snapshot) -> SnapshotTaken:
    items, left_out = _check(tx, snapshot)
    _alert_unchecked_limits(tx, {item.member: item for item in items if item.unknown})
    times = snapshot.times()
    result = take_figures(tx, items, taken_at=times)
    dated = sorted({item.member for item in items} & times.keys())
    tx.upsert(snapshots, [{"member": id, "taken_at": times[id], "number": snapshot.number} for id in dated])
    return left_out.model_copy(update=vars(result))


def _check(session: Session, snapshot: Snapshot) -> tuple[list[SnapshotFigures], SnapshotTaken]:
    """The items to take, and the members that are left out."""
    named = {item.member for item in snapshot.items}
    known = session.members(named)
    unknown = sorted(named - known.keys())
    if unknown and not snapshot.skip_unknown:
        raise member_not_found(unknown[0])
    own = named & {session.caller.organisation} & known.keys()
    older = (_with_newer_figures(session, snapshot) & known.keys()) - own
    taken = named - {*unknown, *own, *older}
    items = [item for item in snapshot.items if item.member in taken]
    for item in items:
        currency = known[item.member].currency
        if item.currency not in (None, currency):
            message = f"{item.member} clears in {currency}, but its figures are in {item.currency}."
            raise Invalid("wrong_currency", message, field="currency", limit=currency, actual=item.currency)
    return items, SnapshotTaken(accepted=0, breaches=0, older=sorted(older), unknown=unknown, own=sorted(own))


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


def _with_newer_figures(session: Session, snapshot: Snapshot) -> set[str]:
    times = snapshot.times()
    if any(time > session.now + timedelta(hours=HOURS_AHEAD) for time in times.values()):
        message = f"taken_at is more than {HOURS_AHEAD} hours ahead of the server's clock."
        raise Invalid("in_the_future", message, field="taken_at")
    return {
        row.member
        for row in session.rows(select(snapshots).where(snapshots.c.member.in_(times)))
        if (row.taken_at, row.number) > (times[row.member], snapshot.number)
    }
