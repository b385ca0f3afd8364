"""ARP limits from a file, as a draft with its preview, and to a file."""

import asyncio
from pathlib import Path

from api_client.reports import ReportsApi
from console.dialogs.command import CommandDialog
from console.dialogs.consequences import describe_consequences, describes
from console.dialogs.files import FileDialog, Progress
from console.panes.arp.view import LimitsView
from console.shell.actions import action
from console.shell.shell import Shell
from domain.calendar import FRANKFURT
from domain.commands import Consequences
from domain.limit_import import ImportArpLimits
from domain.rights import Privilege
from widgets.details import Block
from widgets.text import Span


@action(
    "import-limits",
    "i",
    "Import ARP limits from CSV, xlsx or FIXML",
    label="import",
    on=LimitsView,
    writes=Privilege.LIMITS,
    usage="[FILE]",
    rank=45,
)
def import_limits(shell: Shell, argument: str) -> None:
    async def draft(path: Path, _: Progress) -> None:
        from formats.limit_files import draft_from

        command = await asyncio.to_thread(draft_from, path)
        result = (await shell.client.preview(command)).result
        if not result["new"] + result["changed"]:
            shell.say(f"Nothing to import: every limit in {path.name} is set like that already.")
            return
        seen = command.model_copy(update={"expected_version": result["version"]})
        title = f"Draft: {command.describe()}"
        shell.open(
            CommandDialog(shell, ImportArpLimits, title, build=lambda _: seen, verb="Import", dangerous=True)
        )

    intro = [
        "FIXML, or a table with maintainer, member, risk_type, level and amount. "
        "You see what would change, and what would breach, before anything is set."
    ]
    shell.open(FileDialog(shell, "Import ARP limits", draft, initial=argument, intro=intro))


@describes("import_arp_limits")
def describe_import(consequences: Consequences) -> list[Block]:
    result = consequences.result
    counts = f"{result['new']:,} new, {result['changed']:,} changed, {result['unchanged']:,} unchanged. "
    calm = Span("" if result["breaches"] else "Nothing breaches at once.", "good")
    # Halts and deleted orders come first, since a long list is cut short.
    events = [
        each for each in consequences.events if each.type not in ("arp_limits_imported", "limit_breached")
    ]
    events.sort(key=lambda event: event.type == "arp_limit_set")
    return [[Span(counts, "strong"), calm], *describe_consequences(Consequences(events=events))]


@action(
    "export-limits",
    "",
    "Export all ARP limits in a file that imports again",
    on=LimitsView,
    usage="[FILE]",
    rank=80,
)
def export_limits(shell: Shell, argument: str) -> None:
    as_of = shell.state.as_of

    async def write(path: Path, _: Progress) -> None:
        from formats.files import write_bytes
        from formats.limit_files import write_limit_table

        if path.suffix.lower() == ".xml":
            write_bytes(path, await ReportsApi(shell.client).limits_as_fixml(as_of=as_of))
        else:
            write_limit_table(path, await shell.client.arp_limits(as_of=as_of))
        shell.say(f"Wrote {path}.")

    name = argument or f"arp-limits-{(as_of or shell.state.now).astimezone(FRANKFURT).date()}.xml"
    intro = ["The name's ending picks .xml for FIXML, .csv or .xlsx."]
    shell.open(FileDialog(shell, "Export ARP limits", write, initial=name, saving=True, intro=intro))
