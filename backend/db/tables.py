"""The tables that all features share."""

import secrets

from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, Index, Integer, LargeBinary, Table, Text

from backend.db.schema import Key, Moment, metadata
from domain.log_id import branched


def next_log_id(log_id: str, seq: int) -> str:
    return branched(log_id, seq, secrets.token_hex(6))


# One row. Every write locks it, which is what puts all writes of all servers in one order.
head = Table(
    "head",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("seq", BigInteger, nullable=False),
    Column("hash", Text, nullable=False),
    Column("at", Moment, nullable=False),
    # Counts writes, and so is the cursor for state that changes without an event.
    Column("tick", BigInteger, nullable=False),
    # The last write that added or moved a member.
    Column("roster_tick", BigInteger, nullable=False),
    Column("business_day", Date, nullable=False),
    # The demo scenario that filled the database. Null in a real installation.
    Column("scenario", Text),
    Column("log_id", Text, default=lambda: next_log_id("", 0)),
    # True in a backup. Whoever serves one gives it a new `log_id` first.
    Column("is_backup", Boolean),
)

members = Table(
    "members",
    metadata,
    Column("id", Key, primary_key=True),
    Column("name", Text, nullable=False),
    Column("clearer", Key, index=True),
    Column("currency", Text, nullable=False),
    # These two follow from `standing`, and spare most readers from parsing it.
    Column("status", Text, nullable=False),
    Column("delay_ms", Integer, nullable=False),
    Column("version", BigInteger, nullable=False),
    Column("tick", BigInteger, nullable=False),
    # Limits, breaches and stops, which are always read and written together.
    Column("standing", JSON, nullable=False),
)
HALTED_OR_SLOWED = (members.c.status == "HALT") | (members.c.delay_ms > 0)

users = Table(
    "users",
    metadata,
    Column("id", Key, primary_key=True),
    Column("name", Text, nullable=False),
    Column("organisation", Key, nullable=False, index=True),
    Column("roles", JSON, nullable=False),
    Column("levels", JSON, nullable=False),
    Column("enabled", Boolean, nullable=False),
    # Null for a feed, which has tokens instead.
    Column("password_hash", Text),
    Column("must_change_password", Boolean, nullable=False),
    Column("password_lapses_at", Moment),
    Column("version", BigInteger, nullable=False),
    # Who may have seen the first or reset password. Confirming the user empties it.
    Column("password_seen_by", JSON, default=list),
    # The key that the user's authenticator app shares, and the time step of the last code that was used.
    # Without a step, the user has not finished enrolling.
    Column("totp_key", Text),
    Column("totp_last_step", BigInteger),
)

tokens = Table(
    "tokens",
    metadata,
    Column("hash", Key, primary_key=True),
    Column("id", Key, nullable=False),
    Column("user_id", Key, nullable=False, index=True),
    Column("issued_at", Moment, nullable=False),
    Column("expires_at", Moment, nullable=False),
    # True for a login that can do nothing until its user has enrolled a second factor.
    Column("must_enrol", Boolean),
)

events = Table(
    "events",
    metadata,
    Column("seq", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False, index=True),
    Column("type", Key, nullable=False),
    Column("severity", Text, nullable=False),
    Column("member", Key),
    Column("text", Text, nullable=False),
    Column("requested_by", Text),
    Column("approved_by", Text),
    # Who may read it besides the house, fixed when it is written.
    Column("reader", Key),
    Column("second_reader", Key),
    # The remaining fields as JSON. It is text because the hash is taken over these very characters.
    Column("body", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Index(None, "member", "seq"),
    Index(None, "type", "seq"),
)

# The events of a large import, between its commit and their entry into the log. See `core/event_queue.py`.
queued_events = Table(
    "queued_events",
    metadata,
    Column("after_seq", BigInteger, primary_key=True, autoincrement=False),
    Column("id", Key, primary_key=True),
    Column("events", LargeBinary, nullable=False),
)

open_alerts = Table(
    "open_alerts",
    metadata,
    Column("organisation", Key, primary_key=True),
    Column("seq", BigInteger, primary_key=True, autoincrement=False),
)

revisions = Table(
    "revisions",
    metadata,
    Column("topic", Key, primary_key=True),
    Column("token", Text, nullable=False),
)

idempotency = Table(
    "idempotency",
    metadata,
    Column("user_id", Key, primary_key=True),
    Column("key", Key, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("answer", Text, nullable=False),
    Column("expires_at", Moment, nullable=False, index=True),
)
