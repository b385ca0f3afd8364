"""Asking for a file, and showing the progress of work on it."""

import asyncio
import os
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import Any

from console.dialogs.form import FormDialog, Values
from console.shell.shell import Shell
from domain.errors import Forbidden
from widgets.details import Block
from widgets.fields import Field
from widgets.gauge import gauge
from widgets.text import Span, Text

# Takes how much is done and how much there is. It may be called from another thread.
Progress = Callable[[float, float], None]

NO_FILES = "this console may not read or write files"


def _paths_like(typed: str) -> list[str]:
    folder = typed[: typed.rfind("/") + 1]
    try:
        with os.scandir(Path(folder or ".").expanduser()) as entries:
            names = [
                entry.name + "/" * entry.is_dir() for entry, _ in zip(entries, range(5_000), strict=False)
            ]
    except (OSError, ValueError, RuntimeError):
        return []
    return sorted(folder + name for name in names if not name.startswith("."))


class PathField(Field):
    """Tab completes as a shell does, and moves on when there is nothing to add."""

    def press(self, key: str) -> bool:
        if key == "tab":
            matches = [path for path in _paths_like(self.text) if path.startswith(self.text)]
            shared = os.path.commonprefix(matches)  # noqa: RUF071
            if self.text and len(shared) > len(self.text):
                self.editor.set(shared, selected=False)
                return super().press("end")
        return super().press(key)


def _refuse(text: str) -> Path:
    raise ValueError(NO_FILES)


def path_field(
    shell: Shell, name: str, label: str, initial: str = "", existing: bool = True, **options: Any
) -> Field:
    """Every path that a user types comes through here. A restricted console does not even look at it."""
    if shell.environment.restricted:
        options["hint"] = NO_FILES.capitalize()
        return Field(name, label, parse=_refuse, **options)

    def parse(text: str) -> Path:
        try:
            path = Path(text).expanduser()
            if existing and not path.exists():
                raise ValueError("there is no such file")
            if not existing and (path.is_dir() or not path.parent.is_dir()):
                raise ValueError("that is a folder" if path.is_dir() else "there is no such folder")
        except (OSError, RuntimeError) as error:
            raise ValueError(getattr(error, "strerror", None) or str(error)) from None
        return path

    return PathField(name, label, initial, parse=parse, suggest=_paths_like if existing else (), **options)


class FileDialog(FormDialog):
    """Runs `work(path, progress)`. Esc cancels it, and a bad file's problems are shown in full.

    The values of any further `fields` are in `dialog.form.values`.
    """

    def __init__(
        self,
        shell: Shell,
        title: Text,
        work: Callable[[Path, Progress], Awaitable[Any]],
        *,
        initial: str = "",
        saving: bool = False,
        intro: Sequence[Block] = (),
        fields: Sequence[Field] = (),
    ) -> None:
        if shell.environment.restricted:
            raise Forbidden(
                "restricted", f"{NO_FILES.capitalize()}. Import and export from your own machine."
            )
        path = path_field(shell, "path", "File", initial, existing=not saving)
        super().__init__(
            shell, title, [path, *fields], self._run, intro=intro, verb="Save" if saving else "Read"
        )
        self._work, self._saving = work, saving
        self._done = 0.0
        self._task: asyncio.Task[Any] | None = None

    @property
    def needs_yes(self) -> bool:
        path: Path | None = self.form.values["path"]
        return self._saving and path is not None and path.exists()

    def caption(self) -> str:
        return "Replace the file" if self.needs_yes else self.verb

    async def _run(self, values: Values) -> None:
        loop, self._task, self._done = asyncio.get_running_loop(), asyncio.current_task(), 0

        def progress(done: float, total: float = 1) -> None:
            before, self._done = self._done, min(1, done / total) if total else 0
            if int(before * 100) != int(self._done * 100):
                loop.call_soon_threadsafe(self.shell.repaint)

        await self._work(values["path"], progress)

    def button(self, width: int) -> Text:
        if self.busy:
            return [
                "  ",
                gauge(self._done, 30),
                f" {self._done * 100:3.0f} %",
                Span("  Esc cancels", "muted"),
            ]
        return super().button(width)

    def dismissed(self) -> None:
        if self.busy and self._task:
            self._task.cancel()
