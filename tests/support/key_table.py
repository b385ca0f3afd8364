"""The manual's table of keys, from the registry."""

from importlib import import_module

from console.shell.keymap import ACTIONS
from console.shell.panes import find_panes, load_actions
from console.shell.view import View
from tests.support.process import ROOT
from widgets.status_bar import key_name

PAGE = ROOT / "docs" / "operator" / "keys.md"
MARK = "<!-- scripts/pictures writes the rest of this page from the registry. -->\n"


def _views(base=View):
    for view in base.__subclasses__():
        if view.__module__.startswith("console.panes") and vars(view).get("title"):
            yield view
        yield from _views(view)


def _pane_of(view):
    """Its feature's own, or else the one in which it is a tab."""
    feature = import_module(".".join(view.__module__.split(".")[:3]))
    return getattr(feature, "PANE", None) or next(pane for pane in find_panes() if view in pane.views())


def _table(title, rows, tabs=False):
    lines = [
        f"\n## {title}\n",
        f"| Key | Command | Does |{' On the tab |' * tabs}",
        "|---" * (3 + tabs) + "|",
    ]
    for action, where in sorted(rows, key=lambda row: (row[0].rank, row[0].name, row[1])):
        keys = " ".join(f"`{key_name(key)}`" for key in action.keys)
        command = f"{action.name} {action.usage}".strip().replace("|", "\\|")
        lines.append(f"| {keys} | `:{command}` | {action.help} |{f' {where} |' * tabs}")
    return "\n".join(lines) + "\n"


def page_of_keys():
    """The page as it should be."""
    load_actions()
    views = sorted(set(_views()), key=lambda view: view.title)
    actions = [action for action in ACTIONS if action.handler.__module__.startswith("console.")]
    tables = [
        _table(title, [(one, "") for one in actions if (one.is_basic, bool(one.on)) == kind])
        for title, kind in [
            ("Getting around", (True, False)),
            ("In every table", (True, True)),
            ("In every pane", (False, False)),
        ]
    ]
    for pane in sorted(set(map(_pane_of, views)), key=lambda pane: pane.number or 10):
        own = [view for view in views if _pane_of(view) is pane]
        rows = [
            (action, "all" if len(tabs) == len(own) else ", ".join(tabs))
            for action in actions
            if not action.is_basic and (tabs := [view.title for view in own if issubclass(view, action.on)])
        ]
        tables.append(_table(f"{pane.number or 'T'} {pane.title}", rows, tabs=len(own) > 1))
    return PAGE.read_text("utf-8").partition(MARK)[0] + MARK + "".join(tables)
