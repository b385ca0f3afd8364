"""Everything that the client raises."""

from typing import Any


class RiskdeskError(Exception):
    pass


class ConfigError(RiskdeskError):
    """A profile, address or certificate file cannot be used."""


class Unreachable(RiskdeskError):
    """No usable answer came. Unless this is `OutcomeUnknown`, nothing has changed."""


class OutcomeUnknown(Unreachable):
    """A write may or may not have happened. Send it again under the same key to find out."""

    def __init__(self, message: str, idempotency_key: str | None) -> None:
        super().__init__(message)
        self.idempotency_key = idempotency_key


class Refused(RiskdeskError):
    """The server refused, and nothing has changed. `problem` is its whole answer."""

    def __init__(self, status: int, problem: dict[str, Any]) -> None:
        super().__init__(str(problem.get("detail", f"HTTP {status}")))
        self.status = status
        self.problem = problem
        self.code = str(problem.get("code", "unknown"))
        self.field: str | None = problem.get("field")


class LoggedOut(Refused):
    """There is no token, or it has expired or was revoked."""


class LogRestored(Refused):
    """The database was restored from a backup. Read the events again with `after=next` and `log_id`."""

    def __init__(self, status: int, problem: dict[str, Any]) -> None:
        super().__init__(status, problem)
        self.log_id = str(problem.get("log_id", ""))
        # The last event that is the same in the log that was read and in the present one.
        self.next = int(problem.get("next", 0))


class ReadOnly(Refused):
    """The client was made read-only, and sent nothing."""

    def __init__(self) -> None:
        super().__init__(403, {"code": "read_only", "detail": "This connection is read-only."})
