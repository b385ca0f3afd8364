from sqlalchemy import BigInteger, Column, Integer, Table

from backend.db.schema import Key, Moment, metadata

# Only those that the house has set. The others are the defaults.
maxima = Table(
    "maxima",
    metadata,
    Column("organisation", Key, primary_key=True),
    Column("privilege", Key, primary_key=True),
    Column("level", Integer, nullable=False),
    Column("version", BigInteger, nullable=False),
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

# The organisations whose users must have a second factor.
second_factor_required = Table(
    "second_factor_required", metadata, Column("organisation", Key, primary_key=True)
)
