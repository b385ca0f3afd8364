import asyncio
from typing import Annotated

import typer

from api_client.profiles import Profile, choose_profile
from api_client.tokens import TokenStore
from cli.features.console.options import AsciiOption, ReadOnlyOption, ThemeOption
from console.run import run_console
from console.shell.environment import Environment
from console.shell.settings import Settings, load_settings


def connect(
    profile: Annotated[str | None, typer.Argument(help="A named server.", show_default=False)] = None,
    url: Annotated[str | None, typer.Option(help="The server's address.", show_default=False)] = None,
    read_only: ReadOnlyOption = False,
    theme: ThemeOption = None,
    ascii: AsciiOption = False,
    restricted: Annotated[
        bool, typer.Option("--restricted", help="For an SSH ForceCommand: use no files and no stored login.")
    ] = False,
) -> None:
    """Open the console on a server."""
    chosen = choose_profile(profile, url)
    chosen = chosen.model_copy(update={"read_only": chosen.read_only or read_only})
    asyncio.run(_connect(chosen, load_settings(theme, ascii), restricted))


async def _connect(profile: Profile, settings: Settings, restricted: bool) -> None:
    # People may share the account, and one would find the login of another in its keyring.
    tokens = None if restricted else TokenStore(profile.url)
    async with profile.client(buffered=True) as client:
        client.token = await tokens.load() if tokens else None
        demo = (await client.health(write=False)).demo
        environment = Environment(
            name=profile.environment or profile.name or ("demo" if demo else ""),
            production=profile.is_production,
            read_only=profile.read_only,
            restricted=restricted,
            demo=demo,
            tokens=tokens,
            user=profile.user or "",
        )
        await run_console(client, environment, settings)
