"""Text to read, scroll and copy."""

from collections.abc import Callable, Sequence

from console.shell.shell import Shell
from widgets.details import Block, lay_out
from widgets.dialog import Dialog, Scroller
from widgets.status_bar import Hint
from widgets.text import Line, Text, plain


class Viewer(Dialog):
    """With `lasting`, only Esc closes it, so a held Enter cannot close a text that is shown only once."""

    def __init__(
        self, shell: Shell, title: Text, blocks: Sequence[Block], width: int = 96, lasting: bool = False
    ) -> None:
        self.shell, self.title, self.blocks, self.width, self._lasting = shell, title, blocks, width, lasting
        self._scroller = Scroller()
        self._laid_out: tuple[int, list[Line]] = (0, [])

    def draw(self, width: int, height: int) -> list[Line]:
        if self._laid_out[0] != width:
            self._laid_out = width, lay_out(self.blocks, width)
        return self._scroller.window(self._laid_out[1], width, height)

    def press(self, key: str) -> None:
        if key in ("enter", "q") and not self._lasting:
            self.shell.close(self)
        elif key == "c":
            lines = lay_out(self.blocks, 1_000)
            self.shell.host.copy_to_clipboard("\n".join(plain(line).rstrip() for line in lines))
            self.shell.say("Copied.")
        else:
            self._scroller.press(key)

    def scroll(self, lines: int) -> None:
        self._scroller.move(lines)

    def hints(self) -> Sequence[Hint]:
        return [("Esc", "close"), ("↑↓", "scroll"), ("c", "copy")]


class LiveViewer(Viewer):
    """Shows whatever `read` returns now. If that is None, what it showed last stays."""

    def __init__(self, shell: Shell, title: Text, read: Callable[[], Sequence[Block] | None]) -> None:
        super().__init__(shell, title, read() or [])
        self._read = read

    def draw(self, width: int, height: int) -> list[Line]:
        if (blocks := self._read()) is not None and blocks != self.blocks:
            self.blocks, self._laid_out = blocks, (0, [])
        return super().draw(width, height)
