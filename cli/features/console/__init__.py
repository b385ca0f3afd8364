"""Opening the console, and checking that it can run."""

from cli.shared.audience import Audience

VERBS = {Audience.EVERYONE: ["demo", "template", "open", "connect", "doctor"]}
