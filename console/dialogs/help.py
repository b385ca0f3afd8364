"""The help: the words on the screen from the glossary, and the keys and commands from the registry."""

from collections.abc import Iterable

from console.dialogs.glossary import glossary, terms_in
from console.shell.keymap import Action
from console.shell.shell import Shell
from console.shell.viewer import Viewer
from domain.errors import NotFound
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
    terms = terms_in(shell.host.screen_text())
    first = _explained("Abbreviations on this screen", [term for term in terms if term.isupper()])
    last = _explained("Other words on this screen", [term for term in terms if not term.isupper()])
    return Viewer(shell, "Help", [*first, *blocks, *last], width=104)


def word_viewer(shell: Shell, word: str) -> Viewer:
    terms = [term for term in glossary() if word.casefold() in term.casefold()]
    if not terms:
        raise NotFound("no_such_word", f"The glossary has no {word}.")
    return Viewer(shell, "Glossary", _explained("", terms)[1:], width=104)


def _explained(heading: str, terms: list[str]) -> list[Block]:
    pairs = [Pair(Span(term, "strong"), glossary()[term]) for term in terms]
    return [Heading(heading), *pairs] if pairs else []


def _rows(shell: Shell, actions: Iterable[Action]) -> Iterable[Block]:
    for action in actions:
        keys = " ".join(map(key_name, shell.keys.map.keys(action)[:2])).replace(" Ctrl+", " ^")
        label = [fit(Span(keys, "key"), 9), " ", fit(f":{action.name} {action.usage}".rstrip(), 20)]
        yield Pair(label, Span(action.help, "faint" if action.writes and shell.read_only else ""))
