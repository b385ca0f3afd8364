"""Acknowledging alerts. An alert stays open for an organisation until one of its users does so."""

from sqlalchemy import delete, select

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.db.tables import open_alerts
from domain.alerts import AcknowledgeAlerts
from domain.errors import NotFound
from domain.events import EventDraft
from domain.money import counted


@handles
def acknowledge(tx: Transaction, command: AcknowledgeAlerts) -> None:
    organisation = tx.caller.organisation
    named = open_alerts.c.organisation.in_(tx.caller.stands_for) & open_alerts.c.seq.in_(command.seqs)
    seqs = sorted(tx.connection.scalars(select(open_alerts.c.seq).where(named).distinct()))
    if not seqs:
        raise NotFound("no_open_alert", "None of these is an open alert. A colleague may have been first.")
    tx.execute(delete(open_alerts).where(named))
    text = f"{tx.caller.user} acknowledged {counted(len(seqs), 'alert')}"
    tx.emit(
        EventDraft(type="alerts_acknowledged", text=text, detail={"seqs": seqs}, audience=(organisation,))
    )
