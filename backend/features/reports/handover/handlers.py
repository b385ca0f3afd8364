"""Writing a note for the next shift, and accepting the handover."""

from textwrap import shorten

from sqlalchemy import insert

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.reports.handover.queries import current_shift, handover
from backend.features.reports.handover.tables import handovers
from domain.errors import Conflict, Forbidden, Invalid
from domain.events import EventDraft
from domain.handover import AcceptHandover, WriteHandoverNote
from domain.money import counted

QUOTED_CHARACTERS = 300


@handles
def write_note(tx: Transaction, command: WriteHandoverNote) -> None:
    if not command.note:
        raise Invalid("empty_note", "note must not be empty.", field="note")
    tx.check_version(current_shift(tx).version)
    text = f"Note for the next shift: {shorten(command.note, QUOTED_CHARACTERS, placeholder=' …')}"
    _record(tx, EventDraft(type="handover_noted", text=text, detail={"note": command.note}), command.note)


@handles
def accept(tx: Transaction, command: AcceptHandover) -> None:
    state, user = handover(tx), tx.caller.user
    authors = sorted({note.user for note in state.notes})
    if authors == [user]:
        raise Forbidden("acting_on_oneself", "You wrote the note, so the incoming operator accepts it.")
    tx.check_version(state.version)
    if not authors and state.accepted_by == user:
        raise Conflict("already_accepted", "You have accepted this shift already.")
    if not authors:
        tx.warn("The outgoing shift left no note.")
    taken_on = {
        "from": authors,
        "halted": [member.id for member in state.halted],
        "slowed": [member.id for member in state.slowed],
        "alerts": state.alert_count,
        "requests": [request.id for request in state.requests],
        "documentation": [task.stop for task in state.documentation],
    }
    text = (
        f"{user} took over the shift with {len(state.halted)} halted, {len(state.slowed)} slowed "
        f"and {counted(state.alert_count, 'open alert')}"
    )
    _record(tx, EventDraft(type="handover_accepted", text=text, detail=taken_on), None)


def _record(tx: Transaction, event: EventDraft, note: str | None) -> None:
    own = tx.caller.organisation
    seq = tx.emit(event.model_copy(update={"audience": (own,)}))
    tx.execute(
        insert(handovers).values(organisation=own, seq=seq, at=tx.now, user_id=tx.caller.user, note=note)
    )
