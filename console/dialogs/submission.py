"""Submitting one command, with its idempotency keys and the second user's approval."""

from typing import TypedDict

from api_client.client import new_key
from api_client.errors import OutcomeUnknown, Refused
from console.shell.shell import Shell
from domain.commands import Command, Outcome


class Approver(TypedDict, total=False):
    user: str
    password: str
    code: str | None


class Submission:
    """Sending it again is safe, because each attempt resumes where the last one ended."""

    def __init__(self, shell: Shell, command: Command) -> None:
        self._shell, self.command = shell, command
        self._key = new_key()
        # Set while the server holds the command as a request.
        self.pending: Outcome | None = None
        self.unknown = False

    async def send(self, approver: Approver | None = None) -> Outcome:
        self._shell.require_writable()
        client = self._shell.client
        try:
            outcome = self.pending or await client.submit(self.command, key=self._key)
            if outcome.status == "pending" and outcome.request_id and approver:
                self.pending = outcome
                outcome = await client.approve(outcome.request_id, key=f"{self._key}-approval", **approver)
        except OutcomeUnknown:
            self.unknown = True
            raise
        except Refused as refusal:
            # A refusal of the login says nothing about an earlier attempt.
            self.unknown &= refusal.status in (401, 429)
            raise
        self.pending, self.unknown = None, False
        return outcome

    async def withdraw(self) -> None:
        """Take back a request that was only made for a second user who then did not approve it."""
        if self.pending and self.pending.request_id:
            request_id, self.pending, self._key = self.pending.request_id, None, new_key()
            await self._shell.client.withdraw(request_id)
