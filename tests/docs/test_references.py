"""What the manual points to exists: pages, headings, pictures, files, verbs, flags and Python names."""

import re
from importlib import import_module
from itertools import pairwise
from urllib.parse import urlsplit

import pytest
import typer

from cli.main import app
from tests.docs.pages import DOCS, PAGES, anchors, code_in, links, nodes, shell_blocks, tree
from tests.support.process import ROOT

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
# CONTRIBUTING.md makes these modules as an example.
EXAMPLE = re.compile(r"calls\b")


def targets(page):
    """The file and the heading that each link within the project leads to."""
    local = [parts for parts in map(urlsplit, links(page)) if not parts.scheme]
    return [((page.parent / to.path).resolve() if to.path else page, to.fragment) for to in local]


@each_page
def test_links_lead_somewhere(page):
    broken = [
        (file, heading)
        for file, heading in targets(page)
        if not file.exists() or (heading and heading not in anchors(file))
    ]
    assert broken == []


def test_the_contents_lead_to_every_page():
    contents = [page for page in PAGES if page.name == "README.md" and DOCS in page.parents]
    listed = {file for page in contents for file, _ in targets(page)}
    assert set(PAGES) - listed <= {ROOT / "README.md", DOCS / "README.md"}


def test_every_picture_is_shown():
    shown = {file for page in PAGES for file, _ in targets(page)}
    assert set((DOCS / "pictures").iterdir()) <= shown


@each_page
def test_named_files_exist(page):
    """A path with a word in capitals, such as FEATURE, is a pattern."""
    words = " ".join([*code_in(tree(page)), *shell_blocks(page)]).split()
    paths = [word for word in words if re.fullmatch(r"[a-z_]+/[a-z0-9_./*-]*", word)]
    ours = [path for path in paths if (ROOT / path.split("/")[0]).is_dir() and not EXAMPLE.search(path)]
    assert [path for path in ours if not any(ROOT.glob(path))] == []


def unknown_in(words):
    """The first verb or flag of a command line that `riskdesk` does not have."""
    command = typer.main.get_command(app)
    for before, word in pairwise(["", *words]):
        if word.startswith("--"):
            flags = {flag for option in command.params for flag in [*option.opts, *option.secondary_opts]}
            if word not in flags | {"--help"}:
                return word
        elif hasattr(command, "get_command") and re.fullmatch(r"[a-z][a-z-]*", word) and "--" not in before:
            command = command.get_command(typer.Context(command), word)
            if command is None:
                return word
    return None


@each_page
def test_named_verbs_and_flags_exist(page):
    text = "\n".join([*code_in(tree(page)), *shell_blocks(page)]).replace("\\\n", " ")
    lines = re.findall(r"(?m)(?:^|bin/|\(|\| )riskdesk ([^\n#|>)]*)", re.sub(r'"[^"\n]*"', "TEXT", text))
    assert [(line, word) for line in lines if (word := unknown_in(line.split()))] == []


@each_page
def test_imported_names_exist(page):
    code = "".join(node.content for node in nodes(tree(page), "fence") if node.info == "python")
    for module, names in re.findall(r"(?m)^from (\S+) import (.*)$", code):
        if not EXAMPLE.search(module):
            assert [name for name in names.split(", ") if not hasattr(import_module(module), name)] == []
