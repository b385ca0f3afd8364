from typing import Annotated

import typer

from api_client import Client
from api_client.approvals import ApprovalsApi
from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, ProfileOption, UrlOption, call, report
from domain.commands import Outcome


def approve(
    ids: Annotated[list[str], typer.Argument(metavar="ID...", show_default=False)],
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Approve a colleague's request, or several as one. `riskdesk requests ID` shows what it would do."""

    async def send(client: Client) -> Outcome:
        if len(ids) == 1:
            return await client.approve(ids[0], key=key)
        return await ApprovalsApi(client).approve_all(ids, key=key)

    report(call(profile, url, send), format)
