"""How connections to PostgreSQL are made, whatever the defaults of its server, database and role."""

import os
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import URL, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError

from backend.db.failures import READ_ONLY, first_line
from domain.errors import Invalid

# The address can override each. Without keepalives, a wait for a host that has vanished lasts two hours.
_DEFAULTS = {
    "connect_timeout": 5,
    "tcp_user_timeout": 15_000,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 5,
    "fallback_application_name": "riskdesk",
}
# These are set after connecting, because PgBouncer refuses start-up options. The address's `options` win.
_SESSION_SETTINGS = """
    SELECT set_config(name, wanted, false)
    FROM pg_settings JOIN (VALUES
        ('lock_timeout', '30s'), ('idle_in_transaction_session_timeout', '120s'), ('synchronous_commit', 'on')
    ) AS ours (name, wanted) USING (name)
    WHERE source <> 'client' AND (name <> 'synchronous_commit' OR setting = 'off')"""


def connection_arguments(url: URL) -> dict[str, Any]:
    """What psycopg is given for every connection, pooled or not."""
    try:
        from psycopg import ProgrammingError
        from psycopg.conninfo import make_conninfo
    except ImportError:
        message = "PostgreSQL needs Riskdesk installed with its `postgres` extra."
        raise Invalid("database_url", message) from None
    try:
        _, given = url.get_dialect()().create_connect_args(url)
        arguments: dict[str, Any] = _DEFAULTS | dict(given) | {"client_encoding": "UTF8"}
        make_conninfo(**arguments)
    except (ProgrammingError, ArgumentError) as error:
        raise Invalid("database_url", f"The database's address cannot be used: {first_line(error)}") from None
    if "," in str(given.get("host")) and "PGTARGETSESSIONATTRS" not in os.environ:
        arguments.setdefault("target_session_attrs", "read-write")
    names_certificate = {"sslcert", "service"} & given.keys() or {
        "PGSSLCERT",
        "PGSERVICE",
    } & os.environ.keys()
    if not names_certificate and _home_is_hidden():
        # libpq goes on without TLS if it may not look for a client certificate. One that is absent is fine.
        arguments["sslcert"] = f"{os.devnull}/none"
    return arguments


def _home_is_hidden() -> bool:
    """As it is under systemd's `ProtectHome`."""
    try:
        Path("~/.postgresql/postgresql.crt").expanduser().stat()
    except (FileNotFoundError, NotADirectoryError, RuntimeError):
        return False
    except OSError:
        return True
    return False


def open_engine(
    url: URL, isolation: Literal["READ COMMITTED", "REPEATABLE READ"], *, kept: int, more: int = -1
) -> Engine:
    """`kept` connections stay open, and `more` are opened when needed. -1 sets no limit."""
    engine = create_engine(
        url,
        connect_args=connection_arguments(url),
        isolation_level=isolation,
        pool_size=kept,
        max_overflow=more,
        pool_pre_ping=True,
        pool_use_lifo=True,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _set_up_session)
    event.listen(engine, "handle_error", _leave_a_read_only_server)
    return engine


def _set_up_session(connection: Any, _record: Any) -> None:
    connection.execute(_SESSION_SETTINGS)
    if connection.execute("SELECT pg_backend_pid()").fetchone()[0] != connection.info.backend_pid:
        # A pooler is in between, and may run the next transaction where a statement was not prepared.
        connection.prepare_threshold = None
    connection.commit()


def _leave_a_read_only_server(context: ExceptionContext) -> None:
    """New connections go to whichever host takes writes by then."""
    if getattr(context.original_exception, "sqlstate", None) == READ_ONLY:
        context.is_disconnect = True
