from pathlib import Path
from typing import Annotated

import typer

from cli.shared.exits import Exit
from cli.shared.output import Format, FormatOption, print_items
from domain.errors import Invalid
from domain.events import Severity


def send_test_alert(
    config: Annotated[Path, typer.Option(envvar="RISKDESK_CONFIG", help="The server's settings.")],
    organisation: Annotated[str | None, typer.Option(help="Only this one's addresses.")] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Send a test message to each address for alerts. It needs no running server."""
    from backend.core.alert_routes import receivers_of
    from backend.core.settings import read_settings
    from backend.features.notifications.messages import Message, send

    rows = []
    for receiver in receivers_of(read_settings(config).alerts):
        own = receiver.route.organisation
        if (organisation or own).upper() == own:
            body = f"This is a test of the address for alerts `{receiver.name}`. Nothing has happened."
            error = send(receiver, Message(f"[Riskdesk {own}] Test", body, Severity.INFO))
            service = receiver.address.get_secret_value().partition(":")[0]
            result = "failed" if error else "sent"
            rows.append({"address": receiver.name, "service": service, "result": result, "cause": error})
    if not rows:
        whose = f" of {organisation}" if organisation else ""
        raise Invalid("usage", f"{config} has no address for alerts{whose}.")
    print_items(rows, list(rows[0]), format)
    if any(row["cause"] for row in rows):
        raise typer.Exit(Exit.UNREACHABLE)
