import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from api_client.reports import ReportsApi
from cli.features.figures.upload import Uploader
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options
from cli.shared.output import Format, FormatOption, print_items, say, warn
from cli.shared.remote import ProfileOption, UrlOption, call, connected
from formats.figures.reader import read_figures
from formats.figures.watch import Watch
from formats.tables.problems import bad_file

app = typer.Typer(help="Margin figures from Prisma files, FIXML or a table.", no_args_is_help=True)

COLUMNS = ["member", "currency", "tmr", "culi", "cash", "ndm", "clearer"]

Source = Annotated[
    Path,
    typer.Argument(
        metavar="PATH",
        help="A folder of Prisma files, a FIXML file or folder, or a table.",
        show_default=False,
    ),
]


@app.command()
def read(
    path: Source,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Print each member's and clearer's four risk values. It needs no server."""
    book = read_figures(path, figure_options(loss_sign, rate, currency))
    rows = [
        {"member": each.member, "currency": each.currency}
        | {risk_type.lower(): value for risk_type, value in each.values().items()}
        | {"clearer": each.clearer}
        for each in book.members
    ]
    print_items(rows, COLUMNS, format, taken_at=book.taken_at, warnings=book.warnings)
    warn(*book.warnings)


@app.command()
def push(
    path: Source,
    watch: Annotated[bool, typer.Option("--watch", help="Go on sending what is new, until Ctrl+C.")] = False,
    interval: Annotated[float, typer.Option(min=0.05, max=3_600, help="Seconds between two looks.")] = 1,
    sums: Annotated[
        bool | None,
        typer.Option(help="Send clearers' sums too. By default only Prisma's are sent.", show_default=False),
    ] = None,
    skip_unknown: Annotated[
        bool, typer.Option("--skip-unknown", help="Leave out members that the server does not know.")
    ] = False,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Send figures to a server, as a feed. A half-written or older snapshot changes nothing."""
    options = figure_options(loss_sign, rate, currency)
    if not watch:
        book = read_figures(path, options)
        call(
            profile,
            url,
            lambda client: Uploader(ReportsApi(client), format, sums, skip_unknown).push(path, book),
        )
        return
    if not path.exists():
        raise bad_file(path, "does not exist")
    with connected(profile, url) as (client, run), suppress(KeyboardInterrupt):
        uploader, watched = Uploader(ReportsApi(client), format, sums, skip_unknown), Watch(path, options)
        say(f"Watching {path}.")
        while True:
            run(uploader.push_new_files(watched))
            time.sleep(interval)
