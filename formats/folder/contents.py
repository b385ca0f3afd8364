"""Finds out what a file holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import chain
from pathlib import Path

from domain.arp.figures import FIGURE_NAMES
from formats import limit_files, parties, pretrade
from formats.figures import table as figures
from formats.files import first_character
from formats.folder.limit_headers import LimitHeader, about_amounts, interpret
from formats.prisma.files import ACCOUNTS, COMPONENTS, LIMITS, POOLS
from formats.safe_xml import element_names
from formats.tables import Column
from formats.tables.header import Header, find_header
from formats.tables.names import title_of
from formats.tables.problems import bad_file
from formats.tables.reader import first_rows, read_bytes
from formats.tsl import files as tsl


class Contents(StrEnum):
    """In the order in which they are loaded."""

    MEMBERS = "members"
    RISK_LIMITS = "risk limits"
    PRODUCTS = "products"
    TRADERS = "traders"
    CAPACITY = "capacity"
    SIZE_LIMITS = "size limits"
    PRETRADE_LIMITS = "pre-trade limits"
    POSITIONS = "positions"
    PRICES = "prices"
    FIGURES = "figures"
    # Known only so that it is not taken for traders.
    LOGINS = "logins"


def _with_optional(name: str, columns: Sequence[Column]) -> list[Column]:
    return [replace(column, optional=True) if column.name == name else column for column in columns]


COLUMNS: Mapping[Contents, Sequence[Column]] = {
    Contents.MEMBERS: _with_optional("name", parties.MEMBER_COLUMNS),
    Contents.RISK_LIMITS: _with_optional("maintainer", limit_files.COLUMNS),
    Contents.PRODUCTS: tsl.COLUMNS["products"],
    Contents.TRADERS: tsl.COLUMNS["users"],
    Contents.CAPACITY: tsl.COLUMNS["capacity"],
    Contents.SIZE_LIMITS: tsl.COLUMNS["limits"],
    Contents.PRETRADE_LIMITS: pretrade.LIMIT_COLUMNS,
    Contents.POSITIONS: pretrade.POSITION_COLUMNS,
    Contents.PRICES: pretrade.PRICE_COLUMNS,
    Contents.FIGURES: figures.COLUMNS,
    Contents.LOGINS: parties.LOGIN_COLUMNS,
}
_PRISMA = dict.fromkeys((ACCOUNTS, COMPONENTS, POOLS), Contents.FIGURES) | {LIMITS: Contents.RISK_LIMITS}
_PARTIES = {"member", "customer", "counterparty", "account", "firm", "company"}
_OF_FIGURES = {"margin", "exposure", "requirement", "premium"}
_FIXML = {"MgnReqmtRpt": Contents.FIGURES, "PtyRiskLmtRpt": Contents.RISK_LIMITS}


def contents_of(path: Path) -> Contents | None:
    """None for a file that is none of ours. One that cannot be opened raises `TableError`."""
    match first_character(path):
        case "[" | "{":
            return _PRISMA.get(path.name)
        case "<":
            names = element_names(str(path), read_bytes(path))
            found = {contents for name, contents in _FIXML.items() if name in names}
        case _:
            found = _of_table(path)
    if len(found) > 1:
        raise bad_file(path, f"looks like {' and like '.join(sorted(found))}: keep one table in each file")
    return next(iter(found), None)


def _of_table(path: Path) -> set[Contents]:
    found: set[Contents] = set()
    for rows in first_rows(path):
        found |= _best_fits({contents: find_header(rows, columns) for contents, columns in COLUMNS.items()})
    if found <= {Contents.MEMBERS}:
        levels, faults = columns_of_levels(path)
        if levels and not faults:
            return {Contents.RISK_LIMITS}
    return found


def columns_of_levels(path: Path) -> tuple[list[LimitHeader], list[str]]:
    """A table's columns of limits, and the faults of unclear ones. Neither, if a column gives the level."""
    headers = (find_header(rows, COLUMNS[Contents.RISK_LIMITS]) for rows in first_rows(path))
    header = max(headers, key=lambda each: each.fit, default=None)
    if header is None or "level" in header.places:
        return [], []
    return interpret(about_amounts(_beside_members(path)), "risk_type" in header.places)


def resemblance(path: Path) -> tuple[Contents, list[str]] | None:
    """Whether a table that names members has columns like limits or else like figures, and which."""
    if first_character(path) in ("[", "{", "<"):
        return None
    headers = _beside_members(path)
    if limits := about_amounts(headers):
        return Contents.RISK_LIMITS, limits
    alike = [text for text in headers if title_of(text).words & _OF_FIGURES]
    return (Contents.FIGURES, alike) if alike else None


def _beside_members(path: Path) -> list[str]:
    """The other headers of a table that names members, by their IDs or in some other way."""
    found: list[str] = []
    for rows in first_rows(path):
        header = find_header(rows, COLUMNS[Contents.MEMBERS])
        if header.places:
            found += header.unused
            continue
        filled = ([text for cell in row if (text := str(cell).strip())] for row in rows)
        first = next((texts for texts in filled if len(texts) > 1), [])
        if any(title_of(text).words & _PARTIES for text in first):
            found += first
    return list(dict.fromkeys(found))


def _best_fits(headers: dict[Contents, Header]) -> set[Contents]:
    """The kinds that explain the most columns. One may lack a column, so that its reader can say which."""
    members, figures = headers.pop(Contents.MEMBERS), headers.pop(Contents.FIGURES)
    plausible = {
        contents: header
        for contents, header in headers.items()
        if len(header.missing) <= (sum(not column.optional for column in COLUMNS[contents]) > 2)
    }
    alike = (names for text, names in figures.resemblances.items() if not about_amounts([text]))
    misspelt = () if "name" in members.places else chain(*alike)
    if not figures.missing and not {*figures.places, *misspelt}.isdisjoint(FIGURE_NAMES):
        plausible[Contents.FIGURES] = figures
    fits = {contents: (len(header.places), -len(header.missing)) for contents, header in plausible.items()}
    if fits:
        return {contents for contents, fit in fits.items() if fit == max(fits.values())}
    # Many tables name members and their currencies, so this comes last.
    return (
        {Contents.MEMBERS}
        if not members.missing and (len(members.places) > 1 or not members.unused)
        else set()
    )
