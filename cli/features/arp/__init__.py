"""ARP limits, and stopping, releasing and slowing down members."""

from cli.shared.audience import Audience

VERBS = {
    Audience.RISK_OPERATORS: ["members", "limits", "history", "stop", "release", "slow-down", "lift-slowdown"]
}
