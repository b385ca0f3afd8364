"""The default fund and its waterfall."""

from cli.shared.audience import Audience

VERBS = {Audience.DEFAULT_MANAGERS: ["default", "waterfall"]}
