"""The keys and commands, from the registry."""

from collections.abc import Iterable

from console.shell.keymap import Action
from console.shell.shell import Shell
from console.shell.viewer import Viewer
from widgets.details import Block, Heading, Pair
from widgets.status_bar import key_name
from widgets.text import Span, fit


def help_viewer(shell: Shell) -> Viewer:
    groups: dict[str, list[Action]] = {}
    for action in sorted(shell.keys.all_actions(), key=lambda one: (one.is_basic, not one.on, one.rank)):
        here = f"In {shell.view.title}" if shell.view and action.on else "In every pane"
        basic = "In every table" if action.on else "Getting around"
        groups.setdefault(basic if action.is_basic else here, []).append(action)
    blocks = [block for title, group in groups.items() for block in (Heading(title), *_rows(shell, group))]
    return Viewer(shell, "Keys and commands", blocks, width=104)


def _rows(shell: Shell, actions: Iterable[Action]) -> Iterable[Block]:
    for action in actions:
        keys = " ".join(map(key_name, shell.keys.map.keys(action)[:2])).replace(" Ctrl+", " ^")
        label = [fit(Span(keys, "key"), 9), " ", fit(f":{action.name} {action.usage}".rstrip(), 20)]
        yield Pair(label, Span(action.help, "faint" if action.writes and shell.read_only else ""))
