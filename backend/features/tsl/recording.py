"""Writes checked edits to the journal and emits their events."""

from collections.abc import Mapping
from typing import Any

from backend.core.transaction import Transaction
from backend.features.tsl import journal
from backend.features.tsl.queries import access_of
from domain.events import EVERYONE, EventDraft
from domain.tsl.checks import Checked, check
from domain.tsl.edits import Edits, Subject
from domain.tsl.lookup import edit_view
from domain.tsl.wording import edit_count_words

# With more edits than this, each participant gets one summary event. The journal keeps the details.
MAX_SINGLE_EVENTS = 50

EVENT_TYPES: Mapping[Subject, str] = {
    "products": "product_changed",
    "users": "trader_changed",
    "capacity": "capacity_changed",
    "user_groups": "trader_changed",
    "limits": "tsl_changed",
    "old_limits": "tsl_changed",
    "phase": "tsl_changed",
}


def store(tx: Transaction, edits: Edits) -> Checked:
    """Check and record edits in the caller's name. The first bad one refuses them all."""
    checked = check(journal.current(tx).book, edits, access_of(tx), tx.settings.exception_multiplier)
    if checked.rejected:
        raise checked.rejected[0].refusal
    record(tx, checked)
    return checked


def record(tx: Transaction, checked: Checked, moved: str | None = None) -> None:
    """`moved` names the member if this is a change of clearer. The new clearer does not see the events."""
    if not (checked.changes or moved):
        return
    by_owner = journal.by_owner(checked.changes)
    # A change of clearer is checked against a part of the book only.
    after = None if moved else checked.after
    detail = {"version": journal.append(tx, checked.changes, by_owner, after, moved)}
    clearers = {} if moved else access_of(tx).clearers
    for (party, member), edits in by_owner.items():
        readers = member or EVERYONE, clearers.get(member or "") if party == "clearer" else None
        audience = tuple(filter(None, readers))
        common: dict[str, Any] = {"member": member, "audience": audience}
        one_by_one = len(checked.changes) <= MAX_SINGLE_EVENTS
        for view in (edit_view(checked.before, edit) for edit in (edits if one_by_one else edits.phase)):
            fields = view.model_dump(exclude={"subject"}) | common
            tx.emit(EventDraft(type=EVENT_TYPES[view.subject], detail=detail, **fields))
        if not one_by_one:
            whose = {"exchange": "the exchange", "clearer": f"the clearer of {member}"}.get(party, member)
            text = f"TSL data of {whose} changed: {edit_count_words(edits.counts())}"
            summary = {**detail, "set_by": party, "edits": edits.counts()}
            tx.emit(EventDraft(type="tsl_changed", text=text, detail=summary, **common))
