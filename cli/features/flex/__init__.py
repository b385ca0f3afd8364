"""Flexible contracts."""

from cli.shared.audience import Audience

VERBS = {Audience.RISK_OPERATORS: ["flex"]}
