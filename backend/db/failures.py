"""Tells a fault of the database or its set-up, which gets a clear refusal, from a bug."""

import logging

from sqlalchemy import exc

from domain.errors import Invalid, Refusal, Unavailable

log = logging.getLogger("riskdesk.database")

# PostgreSQL's SQLSTATE codes.
READ_ONLY = "25006"
_NO_PRIVILEGE = "42501"
_NO_SCHEMA = "3F000"
_NOT_IN_ENCODING = "22P05"


def first_line(error: BaseException | None) -> str:
    return str(error).strip().partition("\n")[0]


def explained(error: exc.DBAPIError) -> Refusal | None:
    cause, state = first_line(error.orig), getattr(error.orig, "sqlstate", None)
    if state == _NOT_IN_ENCODING:
        return Invalid("invalid_text", f"The database cannot store this text, as it is not in UTF-8: {cause}")
    if state == READ_ONLY or "readonly database" in cause:
        code, message = "database_read_only", "The database is read-only, so nothing can be changed"
    elif state in (_NO_PRIVILEGE, _NO_SCHEMA):
        code, message = "database_privilege", "Riskdesk's role in the database lacks a privilege"
    elif not _is_outage(error):
        return None
    else:
        full = "is full" in cause or "No space left" in cause
        code, message = (
            "storage_full" if full else "database_unavailable",
            "The database cannot be used just now",
        )
    log.error("database unavailable", extra={"code": code, "cause": cause})
    return Unavailable(code, f"{message}: {cause}")


def _is_outage(error: exc.DBAPIError) -> bool:
    return (
        isinstance(error, exc.OperationalError | exc.InterfaceError)
        or error.connection_invalidated
        # SQLite reports a damaged or foreign file as a plain DatabaseError.
        or type(error) is exc.DatabaseError
    )
