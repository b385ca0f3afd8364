from enum import StrEnum


class Audience(StrEnum):
    """Who uses a verb. These are the headings of `riskdesk --help`, in order."""

    EVERYONE = "For everyone"
    RISK_OPERATORS = "For risk operators"
    DEFAULT_MANAGERS = "For default managers"
    ADMINISTRATORS = "For administrators"
    SERVER_OPERATORS = "For whoever runs the server"
    INTEGRATORS = "For integrators"
