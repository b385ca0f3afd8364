"""Running the API, and backing up its database."""

from cli.shared.audience import Audience

VERBS = {Audience.SERVER_OPERATORS: ["serve", "backup", "restore", "mark-restored", "send-test-alert"]}
