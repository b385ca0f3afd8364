from sqlalchemy import JSON, BigInteger, Boolean, Column, Integer, Table, Text

from backend.schema import Key, Moment, metadata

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
)

tokens = Table(
    "tokens",
    metadata,
    Column("hash", Key, primary_key=True),
    Column("id", Key, nullable=False),
    Column("user_id", Key, nullable=False, index=True),
    Column("issued_at", Moment, nullable=False),
    Column("expires_at", Moment, nullable=False),
)

wrong_passwords = Table(
    "wrong_passwords",
    metadata,
    # Hashed, because what was typed as the user may be a password.
    Column("user_id", Key, primary_key=True),
    # Where the guesses come from: a network address, or the user in whose console they are typed.
    Column("source", Key, primary_key=True),
    Column("in_a_row", Integer, nullable=False),
    Column("last_at", Moment, nullable=False),
)
