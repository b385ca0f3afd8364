"""What a pane shows. A pane has one view or several, which Tab goes through."""

from typing import Any

from console.shell.actions import register_methods
from console.shell.base_view import BaseView
from console.shell.shell import Shell


class View(BaseView):
    """`BaseView` lists what a subclass may override. Methods marked with `@action` become its actions."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        register_methods(cls)

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.tasks, shell.repaint)
        self.shell = shell
