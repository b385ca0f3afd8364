"""Transaction Size Limits."""

from cli.shared.audience import Audience

VERBS = {Audience.RISK_OPERATORS: ["tsl"]}
