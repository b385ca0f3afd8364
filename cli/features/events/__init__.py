"""The event log, its alerts and its hash chain."""

from cli.shared.audience import Audience

VERBS = {
    Audience.RISK_OPERATORS: ["events", "acknowledge", "legal-messages"],
    Audience.SERVER_OPERATORS: ["audit"],
}
