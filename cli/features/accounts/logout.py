import asyncio
from contextlib import suppress

from api_client import LoggedOut
from api_client.profiles import choose_profile
from api_client.tokens import TokenStore
from cli.shared.output import say
from cli.shared.remote import ProfileArgument, ProfileOption, UrlOption


def logout(
    name: ProfileArgument = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Revoke the token and take it out of the keyring."""
    chosen = choose_profile(name or profile, url)

    async def run() -> str:
        store = TokenStore(chosen.url)
        token = await store.load()
        if token is None:
            return f"There is no token for {chosen.url}{f': {store.problem}' if store.problem else ''}."
        # Even if the server cannot be reached, the token must not stay on this host.
        if token == await store.stored():
            await store.forget()
        async with chosen.client(token) as client:
            with suppress(LoggedOut):
                await client.logout()
        return f"Logged out of {chosen.url}."

    say(asyncio.run(run()))
