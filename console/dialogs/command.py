"""The one dialog for every command: fields, the backend's preview, the second user, the outcome."""

import asyncio
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from api_client.errors import LoggedOut, Refused, Unreachable
from console.dialogs.consequences import Describer, describer_of, warnings_of
from console.dialogs.form import FormDialog, Values
from console.dialogs.second_user import approver, report_outcome, second_user_fields, second_user_to_blame
from console.dialogs.submission import Submission
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, CoalescedTask, explain
from domain.base import field_problems
from domain.commands import Command, Outcome
from domain.rights import Level
from widgets.details import Block
from widgets.fields import Field
from widgets.text import Span, Text

_UNKNOWN = (
    "OUTCOME UNKNOWN. No answer came, so this may or may not have happened. "
    "Sending it again is safe: it takes effect once at most."
)


class CommandDialog(FormDialog):
    """Makes `kind(**fixed, **values)`, or `build(values)`, which may raise ValueError or a refusal.

    Put the target and its `expected_version` in `fixed`, so that they are those seen on opening.
    `describe` words the preview, and `done` is told the outcome. A field named `reason` need not be
    filled in for the preview to show. Warnings in the preview make the dialog ask for `y`.
    """

    def __init__(
        self,
        shell: Shell,
        kind: type[Command],
        title: Text,
        fields: Sequence[Field] = (),
        *,
        fixed: Mapping[str, Any] | None = None,
        build: Callable[[Values], Command] | None = None,
        intro: Sequence[Block] = (),
        verb: str = "Save",
        dangerous: bool = False,
        describe: Describer | None = None,
        done: Callable[[Outcome], object] | None = None,
    ) -> None:
        self._build = build or (lambda values: kind(**{**(fixed or {}), **_given(values)}))
        self._describe, self._done = describe, done
        self._names = [field.name for field in fields]
        self._needs_second = hasattr(kind, "privilege") and _needs_second_user(shell, kind)
        everything = [*fields, *second_user_fields(shell, lambda: self._needs_second)]
        super().__init__(shell, title, everything, self._send, intro=intro, verb=verb, dangerous=dangerous)
        self._previewer = CoalescedTask(shell.tasks, self._preview_after_a_pause)
        self._previewed: Command | None = None
        self._preview: Outcome | None = None
        self._preview_blocks: Sequence[Block] = []
        self._obstacle: Exception | None = None
        # The newer versions that the user has agreed to, by the item's number where the command has items.
        self._versions: dict[int | None, int] = {}
        self._submission: Submission | None = None

    def _command(self, for_preview: bool = False) -> Command | None:
        values = {name: self.form.values[name] for name in self._names}
        wrong = self.form.errors.keys() & values.keys()
        if for_preview and "reason" in wrong:
            values["reason"], wrong = "…", wrong - {"reason"}
        if wrong:
            return None
        command = self._build(values)
        return _with_versions(command, self._versions)

    def opened(self) -> None:
        if self in self.shell.unresolved:
            self.shell.unresolved.remove(self)
        self._previewer.ask()

    @property
    def live(self) -> bool:
        """No event says that the server answers again, or that the count of orders to be deleted changed."""
        if isinstance(self._obstacle, Unreachable):
            return True
        return bool(self._preview and any(event.type == "orders_deleted" for event in self._preview.events))

    def refresh(self) -> None:
        self._previewed = None
        if not self._submission or not self._submission.pending:
            self._previewer.ask()

    def edited(self) -> None:
        super().edited()
        self._previewer.ask()

    async def _preview_after_a_pause(self) -> None:
        if self._preview or self._obstacle:
            await asyncio.sleep(self.shell.delays.debounce)
        if not self.busy and not self._unknown:
            await self._ask_preview()

    async def _ask_preview(self, again: bool = False) -> None:
        command = preview = obstacle = None
        try:
            command = self._command(for_preview=True)
            if command and command == self._previewed and self._preview and not again:
                return
            preview = await self.shell.client.preview(command) if command else None
        except (*EXPECTED, ValueError) as error:
            obstacle = error
        self._previewed, self._preview, self._obstacle = command, preview, obstacle
        self._preview_blocks = []
        if command and preview:
            describe = self._describe or describer_of(command.type)
            self._preview_blocks = [*warnings_of(preview), *describe(preview)]
        if preview and preview.needs_second_user != self._needs_second:
            self._needs_second = preview.needs_second_user
            self.form.check()
        self.shell.repaint()

    @property
    def _unknown(self) -> bool:
        return self._submission is not None and self._submission.unknown

    @property
    def needs_yes(self) -> bool:
        target_changed = bool(self._versions) or _newer_version(self._obstacle) is not None
        return self.dangerous or target_changed or bool(self._preview and self._preview.warnings)

    def press(self, key: str) -> None:
        if not self._unknown:
            super().press(key)
        elif key in ("y", "enter") and not self.busy:
            self.confirm()

    def paste(self, text: str) -> None:
        if not self._unknown:
            super().paste(text)

    async def _send(self, values: Values) -> bool:
        if not self._unknown and not await self._ready_to_send():
            return False
        assert self._submission
        outcome = await self._submission.send(approver(values))
        self.shell.close(self)
        await report_outcome(self.shell, self._submission.command, outcome, self._done)
        return True

    async def _ready_to_send(self) -> bool:
        """Hold the command back if its target has changed, or if it has a warning that was not shown yet."""
        if (version := _newer_version(self._obstacle)) is not None:
            self._versions[getattr(self._obstacle, "problem", {}).get("item")] = version
            await self._ask_preview(again=True)
            return False
        seen = self._warnings()
        await self._ask_preview(again=True)
        if self._obstacle:
            self.refused(self._obstacle)
            return False
        if self._warnings() - seen:
            self.problem = "Not sent yet. Read the warning, then press y."
            self.form.focus(None)
            return False
        command = self._command()
        assert command
        if self._submission is None or self._submission.command != command:
            await self._withdraw()
            self._submission = Submission(self.shell, command)
        return self in self.shell.dialogs

    def _warnings(self) -> set[str]:
        """The warnings without their figures, which change all the time."""
        return {re.sub(r"[-\d,.]+", "", text) for text in self._preview.warnings} if self._preview else set()

    async def _withdraw(self) -> None:
        if self._submission:
            with suppress(Refused):
                await self._submission.withdraw()

    def refused(self, error: Exception) -> None:
        if _newer_version(error) is not None and self in self.shell.dialogs:
            self._obstacle, self._preview, self._preview_blocks = error, None, []
            self.form.focus(None)
        elif self._unknown and not isinstance(error, LoggedOut):
            self.form.focus(None)
            if self not in self.shell.dialogs:
                self.shell.unresolved.append(self)
        else:
            super().refused(error)

    def blamed(self, error: Exception) -> Field | None:
        if self._submission and self._submission.pending and isinstance(error, Refused):
            # The request still waits, so the refusal was of the second user.
            return second_user_to_blame(self.form, error)
        return super().blamed(error)

    def dismissed(self) -> None:
        if self.busy:
            self.shell.say("Closed. If it had been sent already, the outcome will show here.", "warn")
        elif not self._unknown:
            self.shell.tasks.spawn(self._withdraw())
        elif self not in self.shell.unresolved:
            self.shell.unresolved.append(self)

    def body(self) -> Sequence[Block]:
        if self._unknown and not self.busy:
            return [Span(_UNKNOWN, "warn strong")]
        if self.shell.sync and self.shell.sync.logged_out and not self.problem:
            return [Span("Your login has expired. Confirming asks for it, and keeps what you typed.", "warn")]
        if self._obstacle and not self.problem:
            return [Span(f"✗ {self._worded(self._obstacle)}", "bad")]
        return self._preview_blocks

    def _worded(self, error: Exception) -> str:
        if isinstance(error, ValidationError):
            labels = {field.name: field.label for field in self.form.fields}
            return "; ".join(
                f"{labels.get(name, name)} {rule}".strip() for name, rule in field_problems(error)
            )
        return explain(error)

    def caption(self) -> str:
        if self._unknown:
            return "Send again"
        if _newer_version(self._obstacle) is not None:
            return "Preview it as things stand now"
        alone = not self._needs_second or self.form.values["second_user"]
        return self.verb if alone else f"{self.verb}: send to Approvals"


def _newer_version(error: Exception | None) -> int | None:
    return (
        error.problem.get("actual") if isinstance(error, Refused) and error.code == "stale_version" else None
    )


def _with_versions(command: Command, versions: Mapping[int | None, int]) -> Command:
    if None in versions:
        return command.model_copy(update={"expected_version": versions[None]})
    if not versions:
        return command
    items = [
        _with_versions(item, {None: versions[index]} if index in versions else {})
        for index, item in enumerate(vars(command)["items"])
    ]
    return command.model_copy(update={"items": items})


def _given(values: Values) -> Values:
    return {name: value for name, value in values.items() if value is not None}


def _needs_second_user(shell: Shell, kind: type[Command]) -> bool:
    level = shell.state.me.level(kind.privilege)
    return level > Level.NONE and (level < Level.ALONE or kind.always_four_eyes)
