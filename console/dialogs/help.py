"""The keys and commands, from the registry."""

from collections.abc import Iterable

from console.dialogs.viewer import Viewer
from console.shell.actions import Action
from console.shell.shell import Shell
from console.shell.table_view import TableView
from widgets.details import Block, Heading, Pair
from widgets.status_bar import key_name
from widgets.text import Span, fit


def help_viewer(shell: Shell) -> Viewer:
    actions = sorted(shell.keys.all_actions(), key=lambda one: (one.rank, one.name))
    in_tables = [one for one in actions if one.on == (TableView,)]
    groups = {
        f"In {shell.view.title if shell.view else ''}": [
            one for one in actions if one.on and one not in in_tables
        ],
        "Everywhere": [one for one in actions if not one.on],
        "In every table": in_tables,
    }
    blocks: list[Block] = []
    for title, group in groups.items():
        if group:
            blocks += [Heading(title), *_rows(shell, group)]
    return Viewer(shell, "Keys and commands", blocks, width=110)


def _rows(shell: Shell, actions: Iterable[Action]) -> Iterable[Block]:
    for action in actions:
        keys = " ".join(map(key_name, shell.keys.map.keys(action)[:2]))
        label = [fit(Span(keys, "key"), 12), fit(f":{action.name} {action.usage}", 24)]
        yield Pair(label, Span(action.help, "faint" if action.writes and shell.read_only else ""))
