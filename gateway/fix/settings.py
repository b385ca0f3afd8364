"""What is agreed for one session, and the limits that keep one peer from harming the others."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, time

from gateway.fix import tag
from gateway.fix.dictionary import Dictionary

KIB = 1024
MIB = 1024 * KIB


@dataclass(frozen=True)
class Limits:
    message_bytes: int = 64 * KIB
    garbled_in_a_row: int = 100
    unread_bytes: int = 16 * MIB
    """What may wait for a peer that does not read."""
    early_bytes: int = 4 * MIB
    """Messages that are held because an earlier one is missing. Any more are asked for again."""
    connections_before_logon: int = 64
    free_guesses: int = 5
    guess_wait_seconds: float = 30
    """It does not grow, since a client whose password has been corrected may have orders to cancel."""
    logon_seconds: float = 10
    logout_seconds: float = 2
    clock_difference_seconds: float = 120


@dataclass(frozen=True)
class SessionSettings:
    comp_id: str
    peer_comp_id: str
    initiator: bool = False
    heartbeat_seconds: int = 30
    """An acceptor takes the interval that its peer names."""
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    """An initiator sends these, and an acceptor demands them."""
    reset_on_logon: bool = False
    reset_at: time | None = None
    """Each day at this time, which has a time zone, both sequence numbers start again at 1."""
    dictionary: Dictionary | None = None

    @property
    def name(self) -> str:
        return f"{self.comp_id}-{self.peer_comp_id}"

    @property
    def data_after(self) -> dict[str, str]:
        return self.dictionary.data_after if self.dictionary else tag.DATA_AFTER

    def day(self, now: float) -> int:
        """The number of the session's day, which starts at the reset or else at midnight UTC."""
        start = self.reset_at or time(tzinfo=UTC)
        local = datetime.fromtimestamp(now, start.tzinfo)
        return local.toordinal() - (local.time() < start.replace(tzinfo=None))
