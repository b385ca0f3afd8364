"""The stops of traders that a former clearer never released. Each holds again if the member returns to it."""

from sqlalchemy import Column, Table, Text

from backend.db.schema import Key, Moment, metadata

suspended_trader_stops = Table(
    "pretrade_suspended_trader_stops",
    metadata,
    Column("member", Key, primary_key=True),
    Column("trader", Key, primary_key=True),
    Column("stopped_by", Key, primary_key=True),
    Column("user_id", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("at", Moment, nullable=False),
)
