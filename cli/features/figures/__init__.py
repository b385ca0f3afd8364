"""Reading margin figures from files, and sending them to a server."""

from cli.shared.audience import Audience

VERBS = {Audience.INTEGRATORS: ["figures"]}
