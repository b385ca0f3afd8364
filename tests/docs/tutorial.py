"""Plays the tutorial's tables on a console, for its test and for its pictures.

A row's first cell is what to type, or "Wait N seconds". The screen must then show any code in the second.
"""

import re

from tests.docs.pages import DOCS, code_in, nodes, text_of, tree

TUTORIAL = DOCS / "tutorial.md"
SIZE = (100, 30)


async def play(console):
    """Yields the path of each picture at the moment that it shows."""
    for node in nodes(tree(TUTORIAL), "tr", "image"):
        if node.type == "image":
            yield DOCS / node.attrs["src"]
        elif node.parent.type == "tbody":
            keys, result = node.children
            await _do(console, keys)
            for words in code_in(result):
                assert words in console.text, f"no {words!r} after {text_of(keys)!r}:\n{console.text}"


async def _do(console, cell):
    if wait := re.fullmatch(r"Wait (\d+) seconds", text_of(cell)):
        await console.world.run_market(int(wait[1]))
    else:
        for part in nodes(cell, "code_inline", "text"):
            if part.type == "code_inline":
                await console.type(part.content)
            elif part.content.strip():
                await console.press({"Esc": "escape"}.get(part.content, part.content.lower()))
    if not console.has_quit:
        await console.settle()
