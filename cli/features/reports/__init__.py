"""The daily report, stop documentation and the shift handover."""

from cli.shared.audience import Audience

VERBS = {Audience.RISK_OPERATORS: ["report", "documentation", "handover"]}
