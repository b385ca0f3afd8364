import asyncio
from functools import partial
from typing import Annotated

import typer

from api_client import ConfigError
from api_client.profiles import choose_profile
from api_client.tokens import TokenStore
from cli.features.accounts.enrol import enrol_app
from cli.shared.output import say
from cli.shared.remote import (
    ProfileArgument,
    ProfileOption,
    UrlOption,
    ask,
    ask_new_password,
    ask_password,
    with_code_if_needed,
)


def login(
    name: ProfileArgument = None,
    user: Annotated[str | None, typer.Option(help="By default the profile's, else you are asked.")] = None,
    print_token: Annotated[
        bool, typer.Option("--print-token", help="For RISKDESK_TOKEN, not the keyring.")
    ] = False,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Log in, and keep the token in the keyring.

    The password is asked for, or read from standard input. So are the code of a second factor, and then
    the new password that replaces a first one.
    """
    chosen = choose_profile(name or profile, url)
    client = chosen.client()
    user = user or chosen.user or ask("User")
    password = ask_password(f"Password of {user}")

    async def run() -> None:
        async with client:
            first = await with_code_if_needed(user, partial(client.login, user, password))
            present = password
            if first.must_change_password:
                say("This password was for one login. Choose your own.")
                await client.change_password(password, present := ask_new_password())
                say("The password is changed.")
            if first.must_enrol:
                say("Your organisation requires a second factor.")
                await enrol_app(client, present)
            store = TokenStore(chosen.url)
            if print_token:
                print(first.token)
            elif not await store.save(first.token):
                await client.logout()
                raise ConfigError(
                    f"The password is right, but the token cannot be kept: {store.problem}.\n"
                    "`riskdesk connect` works without a keyring. For the other verbs:\n"
                    "  export RISKDESK_TOKEN=$(riskdesk login --print-token)"
                )

    asyncio.run(run())
    say(f"Logged in to {chosen.url} as {user}.")
