"""The dialog that changes one thing, at once or in a draft."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.panes.tsl.draft import DraftView
from console.panes.tsl.view import TslView
from domain.tsl.book import Book
from domain.tsl.commands import EditCommand
from widgets.fields import Choice, Field
from widgets.text import Text


class EditDialog(CommandDialog):
    """Its last field chooses between sending the command and adding its edits to the open draft."""

    def __init__(
        self,
        view: TslView[Any],
        kind: type[EditCommand],
        title: Text,
        fields: Sequence[Field],
        make: Callable[[Values], Mapping[str, Any]],
        **options: Any,
    ) -> None:
        shell, version = view.shell, view.version
        self._drafts = DraftView.of(shell)

        def build(values: Values) -> EditCommand:
            given = {name: value for name, value in values.items() if name != "to_draft"}
            return kind(**make(given), expected_version=version)

        self._make: Callable[[], EditCommand] = lambda: build(
            {field.name: self.form.values[field.name] for field in fields}
        )
        where = Choice(
            "to_draft", "Save", bool(self._drafts.steps), options={False: "now", True: "to the draft"}
        )
        super().__init__(shell, kind, title, [*fields, where], build=build, **options)

    async def _send(self, values: Values) -> bool:
        if not values["to_draft"]:
            return await super()._send(values)
        await self._drafts.add(list(self._make().edits(Book())))
        return True

    def caption(self) -> str:
        return "Add to the draft" if self.form.values["to_draft"] else super().caption()
