"""Events as rows, each hashed together with the hash before it."""

import hashlib
import json
from collections.abc import Iterable
from secrets import token_urlsafe
from typing import Any

from sqlalchemy import ColumnElement, Row, or_, true

from backend.db.schema import to_microseconds
from backend.db.tables import events
from domain.events import EVERYONE, Event
from domain.identity import Caller

GENESIS = "0" * 64
BODY_FIELDS = {"before", "after", "detail", "alert", "recipient", "tid"}

_compact = json.JSONEncoder(separators=(",", ":")).encode


def link(previous: str, values: Iterable[Any]) -> str:
    """`values` are a row's columns in table order without the hash, the time in microseconds."""
    return hashlib.sha256(f"{previous}{_compact(list(values))}".encode()).hexdigest()


def to_row(event: Event, previous: str) -> dict[str, Any]:
    reader, second_reader = (*(event.audience or ()), None, None)[:2]
    # Unsalted, the hashes on both sides of a gap would let a reader test guesses at what the gap hides.
    body = event.model_dump(mode="json", include=BODY_FIELDS, exclude_defaults=True) | {
        "salt": token_urlsafe(9)
    }
    row = {
        "seq": event.seq,
        "at": event.at,
        "type": event.type,
        "severity": event.severity.value,
        "member": event.member,
        "text": event.text,
        "requested_by": event.user,
        "approved_by": event.approved_by,
        "reader": reader,
        "second_reader": second_reader,
        "body": _compact(body),
    }
    return row | {"hash": link(previous, (row | {"at": to_microseconds(event.at)}).values())}


def from_row(row: Row[*tuple[Any, ...]]) -> Event:
    seq, at, type, severity, member, text, user, approved_by, reader, second_reader, body, hash = row
    return Event(
        seq=seq,
        at=at,
        type=type,
        severity=severity,
        member=member,
        text=text,
        user=user,
        approved_by=approved_by,
        audience=tuple(filter(None, (reader, second_reader))),
        hash=hash,
        **json.loads(body),
    )


def readable_by(caller: Caller) -> ColumnElement[bool]:
    if caller.is_house:
        return true()
    own = caller.organisation
    return or_(events.c.reader == own, events.c.second_reader == own, events.c.reader == EVERYONE)


def may_read(caller: Caller, event: Event) -> bool:
    return caller.is_house or not {caller.organisation, EVERYONE}.isdisjoint(event.audience or ())
