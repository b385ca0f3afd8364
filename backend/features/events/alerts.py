"""An alert stays open for an organisation until one of its users acknowledges it."""

from sqlalchemy import delete, func, select

from backend.core.hooks import handles
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import open_alerts
from domain.alerts import AcknowledgeAlerts
from domain.errors import NotFound
from domain.events import EventDraft
from domain.money import counted

LISTED_ALERTS = 1_000


def open_alerts_of(session: Session) -> tuple[list[int], int]:
    """The `seq` of the newest, and the number of all."""
    own = open_alerts.c.organisation == session.caller.organisation
    newest = select(open_alerts.c.seq).where(own).order_by(open_alerts.c.seq.desc()).limit(LISTED_ALERTS)
    seqs = list(session.connection.scalars(newest))
    return seqs, len(seqs) if len(seqs) < LISTED_ALERTS else session.scalar(select(func.count()).where(own))


@handles
def acknowledge(tx: Transaction, command: AcknowledgeAlerts) -> None:
    organisation = tx.caller.organisation
    named = (open_alerts.c.organisation == organisation) & open_alerts.c.seq.in_(command.seqs)
    seqs = sorted(tx.connection.scalars(select(open_alerts.c.seq).where(named)))
    if not seqs:
        raise NotFound("no_open_alert", "None of these is an open alert. A colleague may have been first.")
    tx.execute(delete(open_alerts).where(named))
    text = f"{tx.caller.user} acknowledged {counted(len(seqs), 'alert')}"
    tx.emit(
        EventDraft(type="alerts_acknowledged", text=text, detail={"seqs": seqs}, audience=(organisation,))
    )
