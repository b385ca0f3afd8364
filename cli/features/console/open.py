from pathlib import Path
from typing import Annotated

import typer

from cli.features.console.offline import play
from cli.features.console.options import AsciiOption, ReadOnlyOption, ThemeOption
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options
from cli.shared.folders import announce
from console.shell.settings import load_settings
from formats.reading import collected_warnings

app = typer.Typer()


@app.command()
def open_folder(
    path: Annotated[Path, typer.Argument(metavar="DIR", show_default=False)],
    firm: Annotated[
        str | None,
        typer.Option(
            metavar="ID", parser=str.upper, help="Your own ID, if the members file names no clearer."
        ),
    ] = None,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    read_only: ReadOnlyOption = False,
    theme: ThemeOption = None,
    ascii: AsciiOption = False,
) -> None:
    """Open the console on a folder of your own files. It needs no server, and changes no file."""
    from backend.demo.own_files import scenario_from, users_of
    from formats.folder.reader import read_folder

    settings = load_settings(theme, ascii)
    with collected_warnings(pass_on=True) as warnings:
        folder = read_folder(path, figure_options(loss_sign, rate, currency), firm, announce)
    firm = folder.clearers[0] if len(folder.clearers) == 1 else None
    play(
        scenario_from(folder, firm, warnings), users_of(firm)[0], settings, read_only=read_only, name="files"
    )
