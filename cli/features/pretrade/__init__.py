"""Pre-trade limits, orders and traders."""

from cli.shared.audience import Audience

VERBS = {Audience.RISK_OPERATORS: ["pretrade"]}
