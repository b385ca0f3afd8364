"""Daily settlement prices."""

from cli.shared.audience import Audience

VERBS = {Audience.DEFAULT_MANAGERS: ["settlement", "settlement-prices"]}
