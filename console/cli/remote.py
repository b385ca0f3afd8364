"""For verbs that talk to a server."""

import asyncio
import getpass
import sys
from collections.abc import Awaitable, Callable, Mapping
from typing import Annotated, Any, TypeVar

import typer

from api_client import Client, LoggedOut, OutcomeUnknown, new_key
from api_client.profiles import choose_profile
from api_client.tokens import TokenStore
from console.cli.exits import Exit
from console.cli.output import Format, print_items, print_json, say
from domain.commands import Command, Outcome

T = TypeVar("T")

ProfileOption = Annotated[str | None, typer.Option("--profile", help="A named server.", show_default=False)]
UrlOption = Annotated[str | None, typer.Option("--url", help="The server's address.", show_default=False)]
PreviewOption = Annotated[bool, typer.Option("--preview", help="Show what it would do, and change nothing.")]
KeyOption = Annotated[
    str | None,
    typer.Option(
        "--key", help="An idempotency key: sent again under it, this acts once.", show_default=False
    ),
]

# Long enough for a command that carries a whole file.
TIMEOUT_SECONDS = 120


def call(profile: str | None, url: str | None, work: Callable[[Client], Awaitable[T]]) -> T:
    """Run `work` with a logged-in client."""
    chosen = choose_profile(profile, url)

    async def run() -> T:
        async with chosen.client() as client:
            client.token, client.timeout = await TokenStore(chosen.url).load(), TIMEOUT_SECONDS
            try:
                return await work(client)
            except LoggedOut:
                say("Run `riskdesk login`, or set RISKDESK_TOKEN.")
                raise

    return asyncio.run(run())


def submit(
    profile: str | None,
    url: str | None,
    command: Command | Mapping[str, Any],
    format: Format = Format.TABLE,
    *,
    preview: bool = False,
    key: str | None = None,
) -> None:
    """Send a command, print its outcome, and exit with status 4 if it waits for a second user."""
    try:
        outcome = call(
            profile,
            url,
            lambda client: (
                client.preview(command) if preview else client.submit(command, key=key or new_key())
            ),
        )
    except OutcomeUnknown as error:
        say(f"To find out without acting twice, send it again with --key {error.idempotency_key}")
        raise
    report(outcome, format)


def report(outcome: Outcome, format: Format) -> None:
    for warning in outcome.warnings:
        say(f"Warning: {warning}")
    if format == Format.JSON:
        print_json(outcome)
    else:
        if outcome.preview or outcome.status == "pending":
            say("It would do this:" if outcome.events else "It would change nothing.")
        if outcome.secrets:
            say("These are shown only once:")
            print_items(
                [{"user": user, "secret": secret} for user, secret in outcome.secrets.items()],
                ["user", "secret"],
                format,
            )
        elif outcome.events:
            print_items(outcome.events, ["type", "member", "text"], format)
    if outcome.status == "pending":
        say(f"Request {outcome.request_id} waits for a second user: riskdesk approve {outcome.request_id}")
        raise typer.Exit(Exit.PENDING)
    if not outcome.preview:
        say("Done.")


def ask_password(prompt: str) -> str:
    """From the terminal or, for a script, from a line of standard input. Never from an argument."""
    return getpass.getpass(f"{prompt}: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
