from typing import Annotated, Literal

import typer

from api_client import Client
from api_client.reports import ReportsApi
from cli.shared.documents import deliver
from cli.shared.output import Format, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.events import Event

COLUMNS = ["seq", "at", "recipient", "tid", "en"]


def legal_messages(
    after: Annotated[int, typer.Option(min=0, help="The cursor that the last call gave.")] = 0,
    format: Annotated[Literal["table", "csv", "json", "fixml"], typer.Option(case_sensitive=False)] = "table",
    log_id: Annotated[
        str | None, typer.Option(help="The log's ID that the last call gave, to be told of a restore.")
    ] = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """The legal messages sent to your organisation, oldest first."""

    async def catch_up(client: Client) -> tuple[list[Event], int, str]:
        found, cursor = list[Event](), after
        while (page := await ReportsApi(client).legal_messages(cursor, log_id=log_id)).items:
            found, cursor = found + page.items, page.next
        return found, page.next, page.log_id

    messages, cursor, present_log = call(profile, url, catch_up)
    if format == "fixml":
        from formats.fixml.news import write_news

        deliver(write_news(messages).encode(), None)
    else:
        rows = [vars(each) | each.detail for each in messages]
        print_items(
            messages if format == "json" else rows, COLUMNS, Format(format), next=cursor, log_id=present_log
        )
    say(f"Go on with --log-id {present_log} --after {cursor}")
