from sqlalchemy import BigInteger, Column, Integer, Table, Text

from backend.db.schema import Key, Moment, metadata

# One row for each receiver, which all servers share. The log itself is the queue.
deliveries = Table(
    "deliveries",
    metadata,
    Column("receiver", Key, primary_key=True),
    # The `seq` up to which the receiver has confirmed everything.
    Column("delivered", BigInteger, nullable=False),
    # No server may send before this time: one holds the lease, or the next message is not due.
    Column("busy_until", Moment, nullable=False),
    # The number of the latest lease.
    Column("turn", BigInteger),
    Column("failures", Integer, nullable=False),
    Column("last_error", Text),
)
