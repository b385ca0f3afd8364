"""Logins, members, users and their rights."""

from cli.shared.audience import Audience

VERBS = {
    Audience.EVERYONE: ["login", "logout", "password", "enrol"],
    Audience.ADMINISTRATORS: ["admin"],
    Audience.SERVER_OPERATORS: ["init", "recover"],
}
