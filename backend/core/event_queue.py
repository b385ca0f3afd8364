"""Writing ten thousand events would hold the write lock too long. So a large import commits its routine
events to a queue, from which they enter the log in slices straight afterwards."""

import zlib
from collections.abc import Sequence
from secrets import token_hex
from typing import Any

from msgspec import json
from sqlalchemy import delete, select

from backend.core.backend import Backend
from backend.db.tables import queued_events
from domain.events import Event

SLICE = 100

_FIRST = select(queued_events).order_by(*queued_events.primary_key).limit(1)


def queue_rows(events: Sequence[Event], after_seq: int) -> list[dict[str, Any]]:
    import_id = token_hex(4)
    return [
        {
            "after_seq": after_seq,
            "id": f"{import_id}-{start:09}",
            "events": zlib.compress(json.encode([vars(event) for event in events[start : start + SLICE]])),
        }
        for start in range(0, len(events), SLICE)
    ]


def log_queued_events(backend: Backend) -> None:
    """Also a periodic job, in case the server that queued them was killed."""
    while True:
        with backend.reading() as session:
            if session.row(_FIRST) is None:
                return
        with backend.writing(urgent=False) as tx:
            if row := tx.row(_FIRST):
                for fields in json.decode(zlib.decompress(row.events)):
                    tx.append(fields)
                tx.execute(delete(queued_events).filter_by(after_seq=row.after_seq, id=row.id))
