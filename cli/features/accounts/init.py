import shlex
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.shared.database import DEFAULT_DATABASE, DatabaseOption
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options, warn_if_given
from cli.shared.folders import announce
from cli.shared.output import Format, FormatOption, print_secrets, say, warn
from domain.money import counted

if TYPE_CHECKING:
    from backend.core.backend import Backend


def init(
    db: DatabaseOption = DEFAULT_DATABASE,
    admin: Annotated[
        list[str] | None, typer.Option(help="Give it twice. By default admin1 and admin2.")
    ] = None,
    firm: Annotated[
        str | None,
        typer.Option(metavar="ID", parser=str.upper, help="The clearing firm whose installation it is."),
    ] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="Fill it from a folder, as `open` reads one.")
    ] = None,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Make an installation with two administrators: the clearing house's or, with --firm, one firm's."""
    if firm and not source:
        raise typer.BadParameter(
            "--firm needs --from, a folder with the members. `riskdesk template` makes one"
        )

    if not source:
        warn_if_given(loss_sign, rate, currency, without="--from")
    from backend.db.database import Database
    from backend.features.accounts.setup import initialise
    from backend.features.folders.loading import load_folder
    from backend.wiring import create_backend
    from formats.folder.reader import read_folder

    folder = source and read_folder(source, figure_options(loss_sign, rate, currency), firm, announce)
    fill = (lambda tx: load_folder(tx, folder)) if folder else None
    with closing(Database(db)) as database:
        backend = create_backend(database)
        passwords = initialise(backend, admin or ["admin1", "admin2"], firm, fill)
        if folder:
            _sum_up(backend)
    serve = ["riskdesk", "serve"] + ["--db", str(database)] * (db != DEFAULT_DATABASE)
    if source:
        serve += ["--figures", str(source)]
        # Without these, the server would read later files in another way than the first.
        serve += ["--loss-sign", loss_sign] if loss_sign else []
        serve += [word for each in rate or [] for word in ("--rate", each)]
        serve += ["--currency", currency] if currency else []
    say(f"{database} is ready for `{shlex.join(serve)}`.")
    say("Then run `riskdesk connect --url http://127.0.0.1:8000`, and log in with one of these passwords.")
    print_secrets(passwords, format)


def _sum_up(backend: "Backend") -> None:
    with backend.reading() as session:
        members = session.members().values()
    say(f"Admitted {counted(len(members), 'member')}.")
    if halted := [member.id for member in members if member.status == "HALT"]:
        warn(f"these start halted, because figures are above a level-3 limit: {', '.join(halted)}.")
