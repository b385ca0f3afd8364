"""The manual's glossary, read from its page."""

import re
from functools import cache
from importlib.resources import files

# A wheel has a copy of the page beside this file.
_PLACES = (files("console") / "dialogs/glossary.md", files("console") / "../docs/glossary.md")
_ROW = re.compile(r"^\| (.+?) \| (.+) \|$", re.MULTILINE)
_LINK = re.compile(r"\[(.+?)]\(.+?\)")


@cache
def glossary() -> dict[str, str]:
    page = next(place for place in _PLACES if place.is_file()).read_text("utf-8")
    return {term: _LINK.sub(r"\1", meaning).replace("`", "") for term, meaning in _ROW.findall(page)[1:]}


def terms_in(text: str) -> list[str]:
    """An abbreviation counts only in capitals."""
    return [
        term
        for term in glossary()
        if re.search(rf"\b{re.escape(term)}s?\b", text, 0 if term.isupper() else re.IGNORECASE)
    ]
