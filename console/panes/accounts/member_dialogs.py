"""Admitting members, their clearer, currency and maxima, and importing files."""

import asyncio
from pathlib import Path
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.files import FileDialog, Progress
from console.panes.accounts.wording import LEVEL_NAMES, privilege_name
from console.shell.shell import Shell
from domain.admin.commands import ImportParties, SetMaximum, SetMember
from domain.admin.views import MaximumView
from domain.arp.commands import ChangeClearer, ChangeCurrency
from domain.arp.views import MemberView
from widgets.fields import Choice, Field


def _clearer_field(shell: Shell, label: str, **options: Any) -> Field:
    clearers = {id: member for id, member in sorted(shell.state.members.items()) if member.clearer is None}
    return Field(
        "clearer",
        label,
        suggest=list(clearers),
        strict=True,
        echo=lambda id: f"{clearers[id].name}, {clearers[id].currency}",
        **options,
    )


def _target(member: MemberView) -> dict[str, object]:
    return {"member": member.id, "expected_version": member.version}


def admit(shell: Shell) -> CommandDialog:
    fields = [
        Field("member", "Member ID", parse=str.upper, hint="Five letters or digits"),
        Field("name", "Name"),
        _clearer_field(shell, "Clearer", required=False, hint="Leave it empty for a clearing member"),
        Field("currency", "Currency", "EUR", parse=str.upper, when=lambda values: not values["clearer"]),
    ]
    return CommandDialog(
        shell, SetMember, "Admit a member", fields, fixed={"expected_version": 0}, verb="Admit"
    )


def rename(shell: Shell, member: MemberView) -> CommandDialog:
    return CommandDialog(
        shell, SetMember, f"Rename {member.id}", [Field("name", "Name", member.name)], fixed=_target(member)
    )


def move(shell: Shell, member: MemberView) -> CommandDialog:
    """An NCM changes its clearer, and a CM its currency."""
    if member.clearer:
        title, fields = f"Move {member.id} away from {member.clearer}", [_clearer_field(shell, "New clearer")]
        return CommandDialog(
            shell, ChangeClearer, title, fields, fixed=_target(member), verb="Move", dangerous=True
        )
    title = f"Change the currency of {member.id} from {member.currency}"
    fields = [Field("currency", "New currency", parse=str.upper, hint="From the next business day")]
    return CommandDialog(
        shell, ChangeCurrency, title, fields, fixed=_target(member), verb="Change", dangerous=True
    )


def edit_maximum(shell: Shell, maximum: MaximumView) -> CommandDialog:
    return CommandDialog(
        shell,
        SetMaximum,
        f"{privilege_name(maximum.privilege)} at {maximum.member}",
        [Choice("level", "Highest level", maximum.level, options=LEVEL_NAMES)],
        fixed={
            "member": maximum.member,
            "for_privilege": maximum.privilege,
            "expected_version": maximum.version,
        },
    )


def import_file(shell: Shell, what: str) -> FileDialog:
    """`what` is `members`, `logins` or `maxima`."""
    from formats import parties

    async def read(path: Path, progress: Progress) -> None:
        command = await asyncio.to_thread(parties.read_parties, **{what: path})
        shell.open(
            CommandDialog(shell, ImportParties, command.describe(), build=lambda _: command, verb="Import")
        )

    columns = ", ".join(column.name for column in parties.COLUMNS[what])
    return FileDialog(shell, f"Import {what}", read, intro=[f"CSV or xlsx, with the columns {columns}."])
