from typing import Annotated

import typer

from cli.shared.output import Format, FormatOption, print_items, print_json, say, warn
from cli.shared.remote import ProfileOption, UrlOption, call

COLUMNS = ["id", "status", "organisation", "requested_by", "expires_at", "decided_by", "summary"]


def requests(
    id: Annotated[str | None, typer.Argument(help="Show what this one would do.", show_default=False)] = None,
    include_decided: Annotated[bool, typer.Option("--all", help="The latest decided ones too.")] = False,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List the requests that wait for a second user."""
    if id is None:
        print_items(
            call(profile, url, lambda client: client.requests(include_decided=include_decided)),
            COLUMNS,
            format,
        )
        return
    request = call(profile, url, lambda client: client.request_details(id))
    if format == Format.JSON:
        print_json(request)
        return
    say(f"{request.id}, {request.status}, from {request.requested_by}: {request.summary}")
    if request.obstacle:
        say(f"It cannot be approved now: {request.obstacle}")
    if request.consequences:
        warn(*request.consequences.warnings)
        print_items(request.consequences.events, ["type", "member", "text"], format)
