"""Stopping, releasing and slowing down take the same arguments."""

from collections.abc import Callable

from cli.shared.options import BehalfOption, MemberArgument, ReasonOption
from cli.shared.sending import sends
from domain.arp.commands import InterventionCommand


def intervention(command: type[InterventionCommand], help: str) -> Callable[..., None]:
    def intervene(
        member: MemberArgument, reason: ReasonOption, on_behalf_of: BehalfOption = None
    ) -> InterventionCommand:
        return command.model_validate({"member": member, "reason": reason, "on_behalf_of": on_behalf_of})

    intervene.__doc__ = help
    return sends(intervene)
