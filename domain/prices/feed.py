"""A feed's prices and the numbering of its groups. Times are milliseconds since 1970."""

from dataclasses import dataclass
from typing import NamedTuple

MARK_MS = 5 * 60_000
"""The last price of each such interval is kept, since every settlement time falls on the end of one."""


@dataclass(slots=True)
class Group:
    seq: int | None
    heard_ms: int
    broken_by: str = ""
    """The gap or silence that has made the group stale. Empty if there has been none since the snapshot."""
    epoch: int = 0
    """Counts recoveries. A price from an earlier epoch was missing from the snapshot, and stays stale."""

    def why_stale(self, now_ms: int, stale_ms: int) -> str:
        if not self.broken_by and now_ms - self.heard_ms >= stale_ms:
            return f"a silence of {stale_ms // 1000:,} s"
        return self.broken_by

    def receive(self, seq: int | None, *, snapshot: bool, now_ms: int, stale_ms: int) -> bool:
        """Notes a batch. Returns False for a repeat, which changes nothing."""
        stale, silent = self.why_stale(now_ms, stale_ms), now_ms - self.heard_ms >= stale_ms
        if seq is not None and self.seq is not None:
            # A snapshot may carry the last number. After a silence it may carry any: the feed has restarted.
            recovers = snapshot and (silent or (bool(stale) and seq == self.seq))
            if seq <= self.seq and not recovers:
                return False
            if seq > self.seq + 1:
                stale = stale or f"a gap between updates {self.seq:,} and {seq:,}"
        if snapshot and stale:
            self.epoch, stale = self.epoch + 1, ""
        self.seq, self.heard_ms, self.broken_by = self.seq if seq is None else seq, now_ms, stale
        return True


class Price(NamedTuple):
    product: str
    contract: str
    source: str
    """The organisation whose feed posted it."""
    price: str
    at_ms: int
    feed_group: str
    epoch: int

    def why_stale(self, group: Group | None, now_ms: int, stale_ms: int) -> str:
        """Empty for a fresh price. One in a group is fresh for as long as its group is, however old."""
        if group is None:
            return f"no update for {stale_ms // 1000:,} s" if now_ms - self.at_ms >= stale_ms else ""
        missed = "missing from the last snapshot" if self.epoch != group.epoch else ""
        return group.why_stale(now_ms, stale_ms) or missed


def end_of_interval(at_ms: int) -> int:
    return -(-at_ms // MARK_MS) * MARK_MS
