"""For verbs that talk to a server."""

import asyncio
import getpass
import sys
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Annotated, Any, Protocol, TypeVar

import typer

from api_client import Client, LoggedOut, OutcomeUnknown, Refused, new_key
from api_client.profiles import choose_profile
from api_client.tokens import TokenStore
from cli.shared.exits import Exit
from cli.shared.output import Format, print_items, print_json, print_secrets, say, warn
from domain.admin.pairing import SEEN_PASSWORD_NOTE
from domain.commands import Command, Outcome
from domain.errors import Invalid
from domain.identity import MIN_PASSWORD_LENGTH

T = TypeVar("T")

ProfileOption = Annotated[str | None, typer.Option("--profile", help="A named server.", show_default=False)]
ProfileArgument = Annotated[str | None, typer.Argument(metavar="[PROFILE]", show_default=False)]
UrlOption = Annotated[str | None, typer.Option("--url", help="The server's address.", show_default=False)]
PreviewOption = Annotated[bool, typer.Option("--preview", help="Show what it would do, and change nothing.")]
KeyOption = Annotated[
    str | None,
    typer.Option(
        "--key", help="An idempotency key: sent again under it, this acts once.", show_default=False
    ),
]

SecondUserOption = Annotated[
    str | None,
    typer.Option("--second-user", help="Confirm at once with this user's password.", show_default=False),
]

# Long enough for a command that carries a whole file.
TIMEOUT_SECONDS = 120


class Run(Protocol):
    def __call__(self, work: Awaitable[T], /) -> T: ...


@contextmanager
def connected(profile: str | None, url: str | None) -> Iterator[tuple[Client, Run]]:
    """A logged-in client, and a function that waits for one of its calls. For output that streams."""
    chosen = choose_profile(profile, url)
    with asyncio.Runner() as runner:

        def run(work: Awaitable[T], /) -> T:
            return runner.run(_awaited(work))

        client = chosen.client()
        try:
            client.token, client.timeout = run(TokenStore(chosen.url).load()), TIMEOUT_SECONDS
            yield client, run
        except LoggedOut:
            say("Run `riskdesk login`, or set RISKDESK_TOKEN.")
            raise
        finally:
            run(client.close())


async def _awaited(work: Awaitable[T]) -> T:
    return await work


def call(profile: str | None, url: str | None, work: Callable[[Client], Awaitable[T]]) -> T:
    """Run `work` with a logged-in client."""
    with connected(profile, url) as (client, run):
        return run(work(client))


def submit(
    profile: str | None,
    url: str | None,
    command: Command | Mapping[str, Any],
    format: Format = Format.TABLE,
    *,
    preview: bool = False,
    key: str | None = None,
    second_user: str | None = None,
) -> None:
    """Send a command, print its outcome, and exit with status 4 if it waits for a second user."""
    key = key or new_key()

    async def send(client: Client) -> Outcome:
        if preview:
            return await client.preview(command)
        outcome = await client.submit(command, key=key)
        if not (second_user and outcome.status == "pending"):
            return outcome
        return await _confirm(client, outcome, second_user, key)

    try:
        outcome = call(profile, url, send)
    except OutcomeUnknown:
        say(f"To find out without acting twice, send it again with --key {key}")
        raise
    report(outcome, format)


async def _confirm(client: Client, pending: Outcome, second_user: str, key: str) -> Outcome:
    """The second user sees all that the requester would, before typing the password."""
    id = str(pending.request_id)
    say(f"Request {id} would do this:" if pending.events else f"Request {id} would change nothing.")
    for event in pending.events:
        say(f"  {event.member or '':<5}  {event.text}")
    warn(*pending.warnings)
    password = ask_password(f"Password of {second_user}")
    try:
        approve = partial(client.approve, id, user=second_user, password=password, key=f"{key} approval")
        return await with_code_if_needed(second_user, approve)
    except Refused as refusal:
        if not refusal.code.startswith("request_"):
            say(f"Request {id} still waits: riskdesk approve {id}, or riskdesk withdraw {id}")
        raise


def report(outcome: Outcome, format: Format) -> None:
    warn(*outcome.warnings)
    if format == Format.JSON:
        print_json(outcome)
    else:
        if outcome.preview or outcome.status == "pending":
            say("It would do this:" if outcome.events else "It would change nothing.")
        if summary := outcome.result.get("summary"):
            say(str(summary))
        if outcome.secrets:
            print_secrets(outcome.secrets, format)
            if "token_id" not in outcome.result:
                say(f"{SEEN_PASSWORD_NOTE} See `riskdesk admin confirm-user --help`.")
        elif outcome.events:
            print_items(outcome.events, ["type", "member", "text"], format)
    if outcome.status == "pending":
        say(f"Request {outcome.request_id} waits for a second user: riskdesk approve {outcome.request_id}")
        raise typer.Exit(Exit.PENDING)
    if not outcome.preview:
        say("Done.")


def ask_password(prompt: str) -> str:
    """Read a password from the terminal or, in a script, from a line of standard input."""
    return getpass.getpass(f"{prompt}: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def ask(prompt: str) -> str:
    print(f"{prompt}: ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip()


async def with_code_if_needed(user: str, send: Callable[..., Awaitable[T]]) -> T:
    """Calls `send`, and again with `code` if the server answers that this user has a second factor."""
    try:
        return await send()
    except Refused as refusal:
        if refusal.code != "code_required":
            raise
    return await send(code=ask(f"Code of {user}"))


def ask_new_password() -> str:
    password = ask_password(f"New password, of {MIN_PASSWORD_LENGTH} characters or more")
    if sys.stdin.isatty() and ask_password("The same again") != password:
        raise Invalid("passwords_differ", "The two passwords differ. Nothing was changed.")
    return password
