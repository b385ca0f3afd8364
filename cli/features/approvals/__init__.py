"""Sending any command, and deciding the requests that wait for a second user."""

from cli.shared.audience import Audience

VERBS = {
    Audience.RISK_OPERATORS: ["requests", "approve", "reject", "withdraw"],
    Audience.INTEGRATORS: ["send"],
}
