"""What the command line offers for a text: commands, their arguments, and things found by name."""

from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

from console.shell.keymap import Action
from console.shell.shell import Shell
from widgets.status_bar import key_name
from widgets.text import Span, Text, fit


class Option(NamedTuple):
    # The whole line, once it is completed.
    line: str
    label: Text


Finder = Callable[[Shell, str], Awaitable[Sequence[Option]]]
FINDERS: list[Finder] = []


def finds(finder: Finder) -> Finder:
    """Let the command line ask the server for things of some kind, by any part of their name."""
    FINDERS.append(finder)
    return finder


def found(line: str, kind: str, name: str, remark: str = "") -> Option:
    return Option(line, [fit(Span(name, "strong"), 25), fit(Span(kind, "accent"), 9), Span(remark, "muted")])


def described(shell: Shell, action: Action) -> Text:
    key = "".join(map(key_name, shell.keys.map.keys(action)[:1]))
    name = fit([action.name, Span(f" {action.usage}", "muted")], 25)
    return [name, fit(Span(key, "key"), 6), Span(action.help, "muted")]


def members_matching(shell: Shell, text: str) -> list[str]:
    """Those whose ID starts with the text come first."""
    sought = text.casefold()
    matching = [
        id for id, member in shell.state.members.items() if sought in f"{id} {member.name}".casefold()
    ]
    return sorted(matching, key=lambda id: (not id.casefold().startswith(sought), id))


def commands_and_things(
    shell: Shell, actions: Sequence[Action], text: str, things: Sequence[Option]
) -> list[Option]:
    """Commands by their name, then members and other things, then commands by their help."""
    word = text.lower()
    by_name = sorted(
        (one for one in actions if word in one.name),
        key=lambda one: (one.name != word, not one.name.startswith(word)),
    )
    by_help = [
        one for one in actions if word not in one.name and word in one.help.lower() and " " not in word
    ]
    first, last = (
        [Option(one.name + " " * bool(one.usage), described(shell, one)) for one in some]
        for some in (by_name, by_help)
    )
    ids = members_matching(shell, text.strip()) if len(text) > 1 else []
    members = [found(f"member {id}", "member", id, shell.state.members[id].name) for id in ids]
    return [*first, *members, *things, *last]


def arguments(shell: Shell, action: Action, argument: str) -> list[Option]:
    earlier, _, word = argument.rpartition(" ")
    members = shell.state.members if action.takes_members else {}
    if action.complete:
        words = [one for one in action.complete(shell, argument) if word.lower() in one.lower()]
        words.sort(key=lambda one: not one.lower().startswith(word.lower()))
    else:
        words = members_matching(shell, word) if members else []
    return [
        Option(
            " ".join(filter(None, [action.name, earlier, one])),
            [one, Span(f"  {members[one].name}" if one in members else "", "muted")],
        )
        for one in words
    ]
