"""xlsx files: the one visible sheet that holds the table."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from decimal import Decimal

from defusedxml import ElementTree
from python_calamine import CalamineError, CalamineWorkbook

from formats.tables.columns import MERGED, NO_VALUE, Cell, Column
from formats.tables.header import Grid, find_header
from formats.tables.problems import bad_file

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_CELLS = 30_000_000

# Calamine gives these cells as blank, and a blank limit means no limit.
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"')
_UNCALCULATED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_MERGED_RANGE = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_LAST_ROW = re.compile(rb'<row r="(\d+)"')
_DAMAGED = (CalamineError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, SyntaxError, EOFError)


def read_workbook(file: str, data: bytes, columns: Sequence[Column]) -> Grid:
    try:
        sheets = _read_sheets(file, data)
    except (*_DAMAGED, RuntimeError):
        raise bad_file(file, "is damaged, cut off or not an xlsx workbook") from None
    grids = {name: Grid(records, find_header(records, columns)) for name, records in sheets.items()}
    fitting = [name for name, grid in grids.items() if grid.header.places and not grid.header.missing]
    if len(fitting) > 1:
        raise bad_file(file, f"the sheets {', '.join(map(repr, fitting))} all hold such a table: keep one")
    if not grids:
        raise bad_file(file, "has no visible sheet")
    grid = max(grids.values(), key=lambda each: each.header.fit)
    grid.header.check(file)
    return grid


def _read_sheets(file: str, data: bytes) -> dict[str, list[list[Cell]]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise bad_file(file, "unpacks to more than 1 GB")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for name, part in _visible_sheets(archive).items():
        xml = archive.read(part)
        if _area(xml) > MAX_CELLS:
            raise bad_file(file, f"sheet {name!r} spans over {MAX_CELLS:,} cells: clear those far outside")
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets[name] = [[cell if type(cell) is str else _cell(cell) for cell in row] for row in rows]
        _mark_unreadable(sheets[name], xml)
        _mark_merged(sheets[name], xml)
    return sheets


def _visible_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets[value] for key, value in sheet.attrib.items() if key.endswith("}id")), "")
        if sheet.get("state", "visible") == "visible" and "chartsheets" not in target:
            parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _area(xml: bytes) -> int:
    """Calamine allocates the whole rectangle, so one far cell could exhaust the memory."""
    last_row = _LAST_ROW.match(xml, max(xml.rfind(b"<row "), 0))
    width = max(map(_column_number, set(_FAR_CELL.findall(xml))), default=26)
    return width * int(last_row[1]) if last_row else 0


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _mark_unreadable(records: list[list[Cell]], xml: bytes) -> None:
    found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    found += _UNCALCULATED_CELL.findall(xml) if b"<f" in xml else []
    for letters, digits in found:
        row, column = int(digits), _column_number(letters)
        records.extend([] for _ in range(row - len(records)))
        record = records[row - 1]
        record.extend([""] * (column - len(record)))
        record[column - 1] = NO_VALUE


def _mark_merged(records: list[list[Cell]], xml: bytes) -> None:
    """A cell merged over several rows stores its value in the first row only."""
    for letters, first, last in _MERGED_RANGE.findall(xml):
        place, spanned = _column_number(letters) - 1, records[int(first) - 1 : int(last)]
        if spanned and any(spanned[0][place : place + 1]):
            for record in spanned[1:]:
                if place < len(record) and set(record) - {"", MERGED}:
                    record[place] = MERGED


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        # A spreadsheet keeps fifteen digits; the rest is noise from binary fractions.
        return str(int(value)) if value.is_integer() else Decimal(f"{value:.15g}")
    return str(value)
