"""A CM's stop opens its documentation. Later events and the CM's statement complete it."""

from sqlalchemy import bindparam, func, insert, select, update

from backend.core.hooks import handles, reacts_to
from backend.core.transaction import Transaction
from backend.features.arp.queries import view_without_cancels
from backend.features.pretrade.positions import positions_left
from backend.features.reports.documentation.queries import find
from backend.features.reports.documentation.tables import documentation
from domain.base import HOUSE
from domain.calendar import business_day
from domain.documentation import STATEMENT_TITLES, DocumentStop, Standing
from domain.errors import Forbidden, Invalid
from domain.events import Event, EventDraft

# The stop waits while they are written down.
RECORDED_POSITIONS = 1_000

_REVOKE = update(documentation).filter_by(member=bindparam("released"), revocation=None)


@reacts_to("member_stopped")
def open_task(tx: Transaction, event: Event) -> None:
    clearer = event.detail["by"]
    if clearer == HOUSE or tx.is_preview:
        return
    member = view_without_cancels(tx, event.member or "")
    rights = {"may_change": False, "may_release": False}
    standing = Standing(
        name=member.name,
        currency=member.currency,
        limits=[limit.model_copy(update=rights) for limit in member.limits],
        values=member.values,
        figures_at=member.figures_at,
        was_halted=len(member.causes) > 1,
        positions=positions_left(tx, member.id, RECORDED_POSITIONS),
    )
    row = {"stop": event.seq, "member": member.id, "clearer": clearer, "due_on": business_day(event.at)}
    tx.execute(insert(documentation), [row | {"standing": standing.model_dump(mode="json")}])


@reacts_to("orders_deleted")
def note_deletion(tx: Transaction, event: Event) -> None:
    if event.detail["cause"] != "halt" or tx.is_preview:
        return
    stops = [each.seq for each in tx.events if each.type == "member_stopped" and each.member == event.member]
    if stops:
        tx.execute(update(documentation).where(documentation.c.stop == stops[-1]).values(deletion=event.seq))


@reacts_to("member_released", "clearer_left")
def note_revocation(tx: Transaction, event: Event) -> None:
    if event.detail.get("by") != HOUSE and not tx.is_preview:
        tx.execute(_REVOKE, [{"released": event.member, "revocation": event.seq}])


@reacts_to("stop_restored")
def undo_revocation(tx: Transaction, event: Event) -> None:
    latest = select(func.max(documentation.c.stop)).filter_by(member=event.member, clearer=event.detail["by"])
    tx.execute(update(documentation).where(documentation.c.stop == tx.scalar(latest)).values(revocation=None))


@handles
def document_stop(tx: Transaction, command: DocumentStop) -> None:
    record = find(tx, command.stop)
    if tx.caller.organisation != record.clearer and not record.on_behalf:
        raise Forbidden("not_the_clearer", f"{record.clearer} made this stop, and documents it itself.")
    for field in ("facts", "obligation"):
        if not getattr(command, field):
            raise Invalid("statement_incomplete", f"{field} must not be empty.", field=field)
    tx.check_version(record.version)
    seq = tx.emit(
        EventDraft(
            type="stop_documented",
            text=f"Documentation of stop {record.stop} {'amended' if record.statement else 'completed'}",
            member=record.member,
            before=record.statement.model_dump(include=set(STATEMENT_TITLES)) if record.statement else None,
            after=command.model_dump(include=set(STATEMENT_TITLES)),
            detail={"stop": record.stop},
            audience=(record.clearer,),
        )
    )
    this = documentation.c.stop == record.stop
    tx.execute(
        update(documentation).where(this).values(statement=seq, completed_at=record.completed_at or tx.now)
    )
