"""The manual's pages, parsed."""

import re
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from tests.support.process import ROOT

README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")])


@cache
def tree(page):
    return SyntaxTreeNode(MarkdownIt().enable("table").parse(page.read_text("utf-8")))


def nodes(within, *types):
    return [node for node in within.walk() if node.type in types]


def text_of(node):
    return "".join(part.content for part in nodes(node, "text", "code_inline"))


def code_in(node):
    return [part.content for part in nodes(node, "code_inline")]


def shell_blocks(page):
    return [node.content for node in nodes(tree(page), "fence") if node.info == "sh"]


def rows_under(page, first_heading):
    """The rows, as lists of cells, of the table whose first column has this heading."""
    (table,) = [one for one in nodes(tree(page), "table") if text_of(nodes(one, "th")[0]) == first_heading]
    return [row.children for row in nodes(table, "tr")[1:]]


def links(page):
    return [node.attrs.get("href") or node.attrs["src"] for node in nodes(tree(page), "link", "image")]


def anchors(page):
    """The names that GitHub gives to the page's headings."""
    headings = [text_of(node).lower() for node in nodes(tree(page), "heading")]
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}
