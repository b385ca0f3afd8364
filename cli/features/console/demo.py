import asyncio
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api_client import Client, Refused
from cli.features.console.options import AsciiOption, ReadOnlyOption, ThemeOption
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options
from cli.shared.output import say
from console.shell.settings import Settings, load_settings
from domain.errors import Invalid

if TYPE_CHECKING:
    from backend.demo.scenarios import Scenario


def demo(
    scenario: Annotated[str, typer.Option(help="shift, blank, runaway, default or large.")] = "shift",
    user: Annotated[str | None, typer.Option(help="Whom to log in as: alp1, or ops1 with --figures.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed plays the same market.")] = 1,
    speed: Annotated[int, typer.Option(min=1, max=60, help="Seconds of market in each second.")] = 1,
    figures: Annotated[
        Path | None,
        typer.Option(help="In place of a scenario: your own members, from Prisma files, FIXML or a table."),
    ] = None,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    read_only: ReadOnlyOption = False,
    theme: ThemeOption = None,
    ascii: AsciiOption = False,
) -> None:
    """Open the console on a simulated market. It needs no server, and keeps nothing."""
    chosen: str | Scenario = scenario
    if figures:
        from backend.demo.own_figures import USER, scenario_from

        if scenario != "shift":
            raise typer.BadParameter("give either --figures or --scenario")
        chosen, user = scenario_from(figures, figure_options(loss_sign, rate, currency)), user or USER
    asyncio.run(_play(chosen, (user or "alp1").lower(), seed, speed, read_only, load_settings(theme, ascii)))


async def _play(
    scenario: "str | Scenario", user: str, seed: int, speed: int, read_only: bool, settings: Settings
) -> None:
    from console.run import require_terminal, run_console
    from console.shell.environment import DEMO_PASSWORD, Environment

    require_terminal()
    if scenario == "large":
        say("Making up `large` takes about half a minute.")
    from backend.offline import offline_backend

    async with (
        offline_backend(scenario, seed=seed) as offline,
        Client(transport=offline.transport, read_only=read_only) as client,
    ):
        try:
            await client.login(user, DEMO_PASSWORD)
        except Refused:
            known = "alp1, nov1 or ops1" if isinstance(scenario, str) else "ops1 or ops2"
            raise Invalid("unknown_user", f"The demo has no user {user}. Try {known}.") from None
        offline.market.speed = speed
        market = offline.market if offline.market.steps else None
        await run_console(
            client, Environment("demo", read_only=read_only, demo=True, market=market), settings
        )
