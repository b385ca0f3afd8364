"""The parts of a workbook around its sheets: their list, the shared strings and the number formats."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pyexpat import ParserCreate

from formats.tables.xlsx.number_formats import NumberFormat, number_format

Attributes = dict[str, str]

_BLOCK = 1 << 16
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class LocalNames(dict[str, str]):
    """Maps `x:row` to `row`. Writers differ in their prefixes and namespaces, but not in these names."""

    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


def is_set(flag: str | None) -> bool:
    return flag in ("1", "true")


def unescaped(text: str) -> str:
    """A workbook writes a control character as `_x000D_`."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a DOCTYPE may declare entities")


class Workbook:
    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self._main = next(
            (part for kind, part in self._relations("").values() if kind == "officeDocument"), ""
        )
        self._parts = self._relations(self._main)
        # The visible worksheets' parts, by name.
        self.sheets: dict[str, str] = {}
        self.day_zero = datetime(1899, 12, 30)  # noqa: DTZ001 - a workbook's times have no zone
        # Set by programs that write formulas but cannot calculate them.
        self.awaits_calculation = False
        for _, name, attributes in self._elements(self._main):
            if name == "sheet" and attributes.get("state", "visible") == "visible":
                kind, part = self._parts[attributes["id"]]
                if kind == "worksheet":
                    self.sheets[attributes["name"]] = part
            elif name == "workbookPr" and is_set(attributes.get("date1904")):
                self.day_zero = datetime(1904, 1, 1)  # noqa: DTZ001
            elif name == "calcPr":
                self.awaits_calculation = is_set(attributes.get("fullCalcOnLoad"))

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[int]:
        """Calls the handlers for a part's XML. After each block it yields the number of bytes read."""
        parser = ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        with self.archive.open(part) as stream:
            while block := stream.read(_BLOCK):
                parser.Parse(block)
                yield len(block)
        parser.Parse(b"", True)

    @cached_property
    def strings(self) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        local, string, is_phonetic = LocalNames(), "", False

        def start(name: str, _: Attributes) -> None:
            nonlocal is_phonetic
            # What stands between the runs of text is indentation.
            pieces.clear()
            is_phonetic = is_phonetic or local[name] == "rPh"

        def end(name: str) -> None:
            nonlocal string, is_phonetic
            name = local[name]
            if name == "t" and not is_phonetic:
                string += "".join(pieces)
            elif name == "si":
                strings.append(unescaped(string))
                string = ""
            elif name == "rPh":
                is_phonetic = False

        for part in self._parts_of("sharedStrings"):
            list(self.parse(part, start, end, pieces.append))
        return strings

    @cached_property
    def formats(self) -> dict[str, NumberFormat]:
        """By a cell's style, the formats that change what its number means."""
        codes, styles = {}, []
        for part in self._parts_of("styles"):
            for parent, name, attributes in self._elements(part):
                if (parent, name) == ("numFmts", "numFmt"):
                    codes[attributes["numFmtId"]] = attributes.get("formatCode", "")
                elif (parent, name) == ("cellXfs", "xf"):
                    styles.append(attributes.get("numFmtId", "0"))
        found = {id: number_format(int(id), codes.get(id), self.day_zero) for id in set(styles)}
        return {str(style): format for style, id in enumerate(styles) if (format := found[id])}

    def _parts_of(self, wanted: str) -> list[str]:
        return [part for kind, part in self._parts.values() if kind == wanted]

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by ID."""
        folder, name = posixpath.split(part)
        found = {}
        for _, element, attributes in self._elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            with suppress(KeyError):
                if element == "Relationship":
                    target = posixpath.normpath(posixpath.join(folder, attributes["Target"])).lstrip("/")
                    found[attributes["Id"]] = attributes["Type"].rpartition("/")[2], target
        return found

    def _elements(self, part: str) -> list[tuple[str, str, Attributes]]:
        """Each element of a small part, with its parent's name, its own name and its attributes."""
        found, open_names, local = [], [""], LocalNames()

        def start(name: str, attributes: Attributes) -> None:
            found.append(
                (open_names[-1], local[name], {local[key]: each for key, each in attributes.items()})
            )
            open_names.append(local[name])

        def end(_: str) -> None:
            open_names.pop()

        list(self.parse(part, start, end))
        return found
