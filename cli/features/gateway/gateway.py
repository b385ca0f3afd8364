import asyncio
import gc
import logging
import signal
import time
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from api_client import ConfigError
from api_client.gateways import GatewaysApi
from api_client.lean_client import LeanClient
from api_client.profiles import Profile, choose_profile
from api_client.tokens import TokenStore
from cli.shared.output import Format, FormatOption, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.errors import Invalid
from domain.gateways import ForgetGateway, GatewayView

app = typer.Typer()

DEMO_URL = "http://127.0.0.1:8000"
_CONNECTION_SETTINGS = {"ca_file", "allow_plain_http", "read_only"}
COLUMNS = [
    "gateway",
    "mode",
    "trouble",
    "session",
    "member",
    "state",
    "messages_per_second",
    "last_message_at",
]


@app.callback(invoke_without_command=True)
def gateway(
    context: typer.Context,
    config: Annotated[Path | None, typer.Option(help="The gateway's settings, as TOML.")] = None,
    demo: Annotated[bool, typer.Option("--demo", help="With a simulated venue and trader.")] = False,
    profile: ProfileOption = None,
    url: UrlOption = None,
    log_level: Literal["info", "warning", "error"] = "info",
) -> None:
    """Run the FIX gateway, which checks orders on their way to a venue and cancels them there after a stop.

    RISKDESK_URL names the server, and RISKDESK_TOKEN holds the token of a user with the Gateway role.
    """
    if context.invoked_subcommand:
        if config or demo or profile or url:
            raise Invalid("usage", f"Put the options after `{context.invoked_subcommand}`.")
        return
    if demo == bool(config):
        raise Invalid("usage", "Give either --config FILE or --demo.")
    asyncio.run(_run(config, profile, url, log_level))


@app.command()
def check(config: Annotated[Path, typer.Option(help="The gateway's settings, as TOML.")]) -> None:
    """Name every mistake in a configuration and in the files that it points to. Nothing is started."""
    from gateway.loading import load

    setup = load(config)
    venue, peers = setup.config.venue, ", ".join(each.peer_comp_id for each in setup.clients)
    work = f"relays for {peers} to" if peers else "books the drop copy of"
    say(
        f"{config} is valid. Gateway {setup.name} {work} {venue.target_comp_id} at {venue.host}:{venue.port}."
    )


@app.command("list")
def list_gateways(
    profile: ProfileOption = None, url: UrlOption = None, format: FormatOption = Format.TABLE
) -> None:
    """List the gateways in your view, and their sessions."""
    found = call(profile, url, lambda client: GatewaysApi(client).gateways())
    print_items(
        found if format == Format.JSON else [row for each in found for row in _rows(each)], COLUMNS, format
    )


@app.command()
@sends
def forget(name: str, reason: Annotated[str, typer.Option(help="Why it is retired.")]) -> ForgetGateway:
    """Take a retired gateway off the list."""
    return ForgetGateway(name=name, reason=reason)


def _rows(gateway: GatewayView) -> list[dict[str, Any]]:
    shared = {"gateway": gateway.name, "mode": gateway.mode, "trouble": gateway.trouble}
    return [shared | {"session": each.comp_id} | vars(each) for each in (gateway.venue, *gateway.clients)]


async def _run(config: Path | None, profile: str | None, url: str | None, log_level: str) -> None:
    from gateway.demo.run import running_demo
    from gateway.loading import load
    from gateway.process import running

    setup = load(config) if config else None
    try:
        chosen = choose_profile(profile, url)
    except ConfigError:
        if setup or profile or url:
            raise
        chosen = Profile(name="", url=DEMO_URL)
    # The demo logs in by itself, since the token in the keyring is a person's.
    token = await TokenStore(chosen.url).load() if setup else None
    if setup and not token:
        raise ConfigError("Set RISKDESK_TOKEN to the token of a user with the Gateway role.")
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ")
    logging.getLogger("riskdesk").setLevel(log_level.upper())
    told_to_stop = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(each, told_to_stop.set)
    server = LeanClient(chosen.url, token=token, **chosen.model_dump(include=_CONNECTION_SETTINGS))
    async with server, running(setup, server) if setup else running_demo(server):
        if not setup:
            say(f"TRD001 of NOVLO is trading. Stop it in `riskdesk connect --url {chosen.url}` as alp1.")
        # Otherwise the collector walks all that start-up made, again and again, while orders wait.
        gc.freeze()
        gc.set_threshold(50_000, 10, 10)
        await told_to_stop.wait()
