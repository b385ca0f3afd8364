"""Riskdesk's API as an async Python library."""

from api_client.client import Client, new_key
from api_client.errors import (
    ConfigError,
    LoggedOut,
    LogRestored,
    OutcomeUnknown,
    ReadOnly,
    Refused,
    RiskdeskError,
    Unreachable,
)

__all__ = [
    "Client",
    "ConfigError",
    "LogRestored",
    "LoggedOut",
    "OutcomeUnknown",
    "ReadOnly",
    "Refused",
    "RiskdeskError",
    "Unreachable",
    "new_key",
]
