"""FX Rolling Spot."""

from cli.shared.audience import Audience

VERBS = {Audience.DEFAULT_MANAGERS: ["fx"]}
