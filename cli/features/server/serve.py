from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

import typer

from cli.shared.database import DATABASE_HELP, DEFAULT_DATABASE
from cli.shared.figure_options import CurrencyOption, RateOption, SignOption, figure_options, warn_if_given
from cli.shared.output import say, warn
from domain.errors import Invalid
from domain.hosts import is_loopback


def serve(
    db: Annotated[str | None, typer.Option(envvar="RISKDESK_DB", help=DATABASE_HELP)] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65_535, help="0 takes a free one.")] = 8000,
    demo: Annotated[bool, typer.Option("--demo", help="Serve the invented cast and market.")] = False,
    scenario: Annotated[str | None, typer.Option(help="What --demo fills an empty database with.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed plays the same market.")] = 1,
    config: Annotated[Path | None, typer.Option(envvar="RISKDESK_CONFIG", help="Settings, as TOML.")] = None,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate chain.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="Its private key.")] = None,
    figures: Annotated[
        Path | None,
        typer.Option(metavar="DIR", exists=True, help="Take margin figures from this folder as they appear."),
    ] = None,
    loss_sign: SignOption = None,
    rate: RateOption = None,
    currency: CurrencyOption = None,
    log_level: Literal["debug", "info", "warning", "error"] = "info",
) -> None:
    """Run the API.

    Without --db it serves riskdesk.db in this folder or, with --demo, a database that is thrown away.
    """
    if scenario and not demo:
        raise Invalid("usage", "--scenario needs --demo.")
    if demo and not is_loopback(host):
        raise Invalid("usage", "--demo listens on loopback only, because its passwords are public.")
    if (tls_cert is None) != (tls_key is None):
        raise Invalid("usage", "--tls-cert and --tls-key go together.")

    if not figures:
        warn_if_given(loss_sign, rate, currency, without="--figures")
    from backend import server
    from backend.core.json_logging import log_to_stderr
    from backend.core.settings import read_settings
    from formats.folder.figures import watch_figures

    watch = watch_figures(figures, figure_options(loss_sign, rate, currency)) if figures else None
    settings = read_settings(config)
    with ExitStack() as stack:
        if demo:
            db = db or f"sqlite:///{stack.enter_context(TemporaryDirectory(prefix='riskdesk-'))}/demo.db"
            if scenario == "large":
                say("Filling an empty database with `large` takes about half a minute.")
            backend, played = server.open_demo(db, settings, scenario or "shift", seed)
        else:
            backend, played = server.open_installation(db or DEFAULT_DATABASE, settings), None
            if server.scenario_of(backend) and not is_loopback(host):
                raise Invalid(
                    "usage", "A demo database is served on loopback only: its passwords are public."
                )
        listening = stack.enter_context(server.listen(host, port))
        name = f"[{host}]" if ":" in host else host
        url = f"{'https' if tls_cert else 'http'}://{name}:{listening.getsockname()[1]}"
        say(f"Serving {backend.database} at {url}")
        if played:
            say(f"Scenario {played.name}. Try `riskdesk connect --url {url}` as alp1 or alp2, password demo.")
        elif not tls_cert and not is_loopback(host):
            warn("this is plain HTTP beyond loopback. Give --tls-cert, or put a TLS proxy in front.")
        log_to_stderr(log_level)
        tls = (tls_cert, tls_key) if tls_cert and tls_key else None
        server.serve(backend, listening, demo=played, seed=seed, tls=tls, figures=watch)
