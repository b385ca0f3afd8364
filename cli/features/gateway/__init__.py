"""Running the FIX gateway, and listing those that report to a server."""

from cli.shared.audience import Audience

VERBS = {Audience.INTEGRATORS: ["gateway"]}
