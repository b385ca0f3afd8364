"""Defaults: the fund, its waterfall, members' cases and close-outs."""

from cli.shared.audience import Audience

VERBS = {Audience.DEFAULT_MANAGERS: ["default", "waterfall", "close-out"]}
