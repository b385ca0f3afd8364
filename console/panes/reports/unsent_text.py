"""A command dialog that keeps long texts when Esc closes it."""

from weakref import WeakKeyDictionary

from console.dialogs.command import CommandDialog
from console.shell.shell import Shell

_UNSENT: WeakKeyDictionary[Shell, dict[tuple[str, str], dict[str, str]]] = WeakKeyDictionary()


class KeepsTextDialog(CommandDialog):
    """Opens again with what the same user had typed under the same title. Nothing goes to disk."""

    kept: tuple[str, ...] = ()

    def _place(self) -> tuple[str, str]:
        return self.shell.state.me.user, str(self.title)

    def opened(self) -> None:
        for name, text in _UNSENT.get(self.shell, {}).pop(self._place(), {}).items():
            self.form[name].editor.set(text, selected=False)
        self.form.check()
        super().opened()

    def dismissed(self) -> None:
        super().dismissed()
        texts = {name: self.form[name].text for name in self.kept}
        if not self.busy and any(text != self.form[name].initial for name, text in texts.items()):
            _UNSENT.setdefault(self.shell, {})[self._place()] = texts
            self.shell.say("Not sent. Your text is kept until the console closes.", "warn")
