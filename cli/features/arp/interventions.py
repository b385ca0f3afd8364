"""Stopping, releasing and slowing down take the same arguments."""

from collections.abc import Callable
from typing import Annotated

import typer

from cli.shared.options import BehalfOption, MemberArgument, ReasonOption
from cli.shared.sending import sends
from domain.arp.commands import InterventionCommand
from domain.arp.several import SeveralCommand
from domain.commands import Command

MembersArgument = Annotated[
    list[str], typer.Argument(metavar="MEMBER...", parser=str.upper, show_default=False)
]


def intervention(command: type[InterventionCommand], help: str) -> Callable[..., None]:
    def intervene(
        member: MemberArgument, reason: ReasonOption, on_behalf_of: BehalfOption = None
    ) -> InterventionCommand:
        return command.model_validate({"member": member, "reason": reason, "on_behalf_of": on_behalf_of})

    intervene.__doc__ = help
    return sends(intervene)


def intervention_on_several(
    single: type[InterventionCommand], several: type[SeveralCommand], help: str
) -> Callable[..., None]:
    def intervene(
        members: MembersArgument, reason: ReasonOption, on_behalf_of: BehalfOption = None
    ) -> Command:
        items = [
            single.model_validate({"member": member, "reason": reason, "on_behalf_of": on_behalf_of})
            for member in dict.fromkeys(members)
        ]
        return items[0] if len(items) == 1 else several.model_validate({"items": items})

    intervene.__doc__ = f"{help} Several members take one request and one approval."
    return sends(intervene)
