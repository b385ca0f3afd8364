from pathlib import Path
from typing import Annotated

import typer

from cli.features.console.offline import play
from cli.features.console.options import AsciiOption, ReadOnlyOption, ThemeOption
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options, warn_if_given
from cli.shared.output import say
from console.run import require_terminal
from console.shell.settings import load_settings


def demo(
    scenario: Annotated[
        str, typer.Option(help="shift, blank, runaway, fix, default, migration, flex or large.")
    ] = "shift",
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
    settings = load_settings(theme, ascii)
    if figures:
        from backend.demo.own_files import scenario_from, users_of
        from formats.folder.reader import folder_of_figures

        if scenario != "shift":
            raise typer.BadParameter("give either --figures or --scenario")
        folder = folder_of_figures(figures, figure_options(loss_sign, rate, currency))
        play(scenario_from(folder, None), (user or users_of(None)[0]).lower(), settings, read_only=read_only)
        return
    warn_if_given(loss_sign, rate, currency, without="--figures")
    require_terminal()
    if scenario == "large":
        say("Making up `large` takes about half a minute.")
    play(scenario, (user or "alp1").lower(), settings, read_only=read_only, seed=seed, speed=speed)
