"""Warns the house before the database runs out of room. Once it has, not even a stop can be written."""

import shutil
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from fastapi import APIRouter
from sqlalchemy import select, text

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.session import Session
from backend.db.tables import events
from backend.http.authentication import Operator
from domain.events import EventDraft, Severity
from domain.storage import GB, Storage, in_gb

router = APIRouter(tags=["status"])

EVENT_TYPE = "disk_space_low"
REPEAT_AFTER = timedelta(hours=24)
# The alert is critical once only this part of `low_space_gb` is left.
CRITICAL_SHARE = 0.2


@router.get("/v1/storage")
def storage(context: Operator) -> Storage:
    """Whether the database is short of room. The house also gets its size and the free space."""
    with context.reading() as session:
        measured = measure(session)
    return measured if context.caller.is_house else Storage(is_low=measured.is_low)


def measure(session: Session) -> Storage:
    file, settings = session.resources.database.file, session.settings
    limits = []
    if file:
        used = sum(_size(Path(f"{file.resolve()}{end}")) for end in ("", "-wal"))
        limits.append(shutil.disk_usage(file).free)
    else:
        used = session.scalar(text("SELECT pg_database_size(current_database())"))
    if settings.database_space_gb:
        limits.append(max(0, round(settings.database_space_gb * GB) - used))
    free = min(limits, default=None)
    is_low = free is not None and free < settings.low_space_gb * GB
    return Storage(is_low=is_low, used_bytes=used, free_bytes=free)


def _size(file: Path) -> int:
    with suppress(FileNotFoundError):
        return file.stat().st_size
    return 0


@periodic_job
def warn_of_low_space(backend: Backend) -> None:
    # A throw-away database is not worth an alert about its user's disk.
    if not (backend.settings.database_space_gb or (backend.database.file and backend.database.durable)):
        return
    with backend.reading() as session:
        room = measure(session)
        if not room.is_low or room.free_bytes is None:
            return
        is_critical = room.free_bytes < backend.settings.low_space_gb * GB * CRITICAL_SHARE
        severity = Severity.CRITICAL if is_critical else Severity.WARNING
        if _has_warned(session, severity):
            return
    message = f"The database has {in_gb(room.free_bytes)} of room left. Without room, no stop can be placed"
    with backend.writing(urgent=False) as tx:
        if not _has_warned(tx, severity):
            tx.emit(EventDraft(type=EVENT_TYPE, text=message, severity=severity, alert=True, audience=()))


def _has_warned(session: Session, severity: Severity) -> bool:
    newest = select(events.c.at, events.c.severity).filter_by(type=EVENT_TYPE).order_by(events.c.seq.desc())
    row = session.row(newest.limit(1))
    return bool(row and session.now - row.at < REPEAT_AFTER and row.severity in severity.and_worse())
