from sqlalchemy import BigInteger, Column, Table, Text

from backend.db.schema import Key, Moment, metadata

gateways = Table(
    "gateways",
    metadata,
    Column("organisation", Key, primary_key=True),
    Column("name", Key, primary_key=True),
    Column("mode", Text, nullable=False),
    Column("trouble", Text),
    Column("reported_at", Moment, nullable=False),
    # The last `GatewayStatus`, as JSON.
    Column("status", Text, nullable=False),
    # The last alert about reports that it could not book, and their number at the time.
    Column("unbooked_alert_at", Moment),
    Column("unbooked_alerted", BigInteger, nullable=False),
)
