import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Any

import typer

from api_client import Client
from cli.shared.options import MemberOption, moment
from cli.shared.output import Format, FormatOption, as_json, as_text, print_items, say
from cli.shared.remote import ProfileOption, UrlOption, call, connected
from domain.asof import FORMS
from domain.events import MAX_EVENT_PAGE, Event, EventFilter, Severity

COLUMNS = ["seq", "at", "severity", "type", "member", "user", "approved_by", "text"]
LATEST = 50


def events(
    follow: Annotated[
        bool, typer.Option("--follow", "-f", help="Go on for ever. JSON is then one event a line.")
    ] = False,
    after: Annotated[int | None, typer.Option(min=0, help="Everything after this number. 0 is all.")] = None,
    last: Annotated[
        int | None,
        typer.Option(
            min=1, max=MAX_EVENT_PAGE, help=f"The latest so many; {LATEST} without --after or --since."
        ),
    ] = None,
    member: MemberOption = None,
    severity: Annotated[Severity | None, typer.Option(case_sensitive=False, help="This and worse.")] = None,
    type: Annotated[list[str] | None, typer.Option(help="Such as limit_breached. May be repeated.")] = None,
    since: Annotated[str | None, typer.Option(help=FORMS)] = None,
    until: str | None = None,
    unacknowledged: Annotated[bool, typer.Option("--unacknowledged", help="Only open alerts.")] = False,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Print the event log, oldest first."""
    wanted = EventFilter(
        member=member,
        severity=severity,
        type=type or [],
        since=moment(since),
        until=moment(until),
        unacknowledged=unacknowledged,
    ).model_dump(exclude_defaults=True)
    last = last or (LATEST if after is None and since is None else None)

    async def start(client: Client) -> int:
        page = await client.events(after or 0, latest=True, limit=last or 1, **wanted)
        return (page.items[0].seq - 1 if page.items else page.next) if last else after or 0

    cursor = call(profile, url, start)
    with suppress(KeyboardInterrupt):
        found = _read(profile, url, cursor, wanted, follow)
        if follow and format != Format.CSV:
            for event in found:
                print(as_json(event) if format == Format.JSON else _line(event))
        else:
            print_items(found, COLUMNS, format)


def _read(
    profile: str | None, url: str | None, after: int, wanted: dict[str, Any], follow: bool
) -> Iterator[Event]:
    with connected(profile, url) as (client, run):
        if follow:
            stream = client.follow(
                after,
                on_trouble=lambda error: say(f"{error}. Trying again."),
                on_restore=lambda restored: say(
                    f"The database was restored. Going on after {restored.next}."
                ),
                **wanted,
            )
            while True:
                yield run(anext(stream))
                sys.stdout.flush()
        while (page := run(client.events(after, **wanted))).items:
            yield from page.items
            after = page.next


def _line(event: Event) -> str:
    at, member, text = map(as_text, (event.at, event.member, event.text))
    return f"{event.seq:>8}  {at}  {event.severity:<8}  {event.type:<20}  {member:<5}  {text}"
