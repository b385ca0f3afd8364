"""Reads a data dictionary in QuickFIX's XML format."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from gateway.fix import tag
from gateway.fix.clock import read_timestamp

MAX_DEPTH = 20
Check = Callable[[str], object]

_DATE = r"[0-9]{4}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
_PATTERNS = {
    ("INT",): r"-?[0-9]+",
    ("LENGTH", "SEQNUM", "NUMINGROUP", "TAGNUM", "DAYOFMONTH"): r"[0-9]{1,18}",
    ("FLOAT", "QTY", "PRICE", "PRICEOFFSET", "AMT", "PERCENTAGE"): r"-?([0-9]+(\.[0-9]*)?|\.[0-9]+)",
    ("CHAR",): r"[!-~]",
    ("BOOLEAN",): r"[YN]",
    ("UTCDATEONLY", "UTCDATE", "LOCALMKTDATE"): _DATE,
    ("UTCTIMEONLY",): r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.([0-9]{3}){1,4})?",
    ("MONTHYEAR",): r"[0-9]{4}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01]|w[1-5])?",
}
FORMATS: dict[str, Check] = {
    name: re.compile(pattern).fullmatch for names, pattern in _PATTERNS.items() for name in names
} | {"UTCTIMESTAMP": lambda value: read_timestamp(value) is not None}


class BadDictionary(ValueError):
    pass


@dataclass
class Field:
    tag: str
    type: str
    values: frozenset[str]

    def allows(self, value: str) -> bool:
        return self.values.issuperset(value.split(" ") if self.type.startswith("MULTIPLE") else (value,))


@dataclass
class Block:
    """The fields of a message, or of one entry of a repeating group."""

    members: dict[str, "Block | None"] = field(default_factory=dict)
    """By tag, in order. The tag that counts a group has the block of its entries."""
    required: list[str] = field(default_factory=list)


class Dictionary:
    def __init__(self, root: Element) -> None:
        version = f"{root.get('major')}.{root.get('minor')}"
        if root.tag != "fix" or version != "4.4":
            raise BadDictionary('it must start with <fix major="4" minor="4">')
        self._by_name = {
            _attribute(each, "name"): Field(
                _attribute(each, "number"),
                _attribute(each, "type").upper(),
                frozenset(_attribute(value, "enum") for value in each.iterfind("value")),
            )
            for each in root.iterfind("fields/field")
        }
        self._components = {_attribute(each, "name"): each for each in root.iterfind("components/component")}
        self.fields = {each.tag: each for each in self._by_name.values()}
        self.data_after = tag.DATA_AFTER | {
            self._by_name[name + ending].tag: each.tag
            for name, each in self._by_name.items()
            for ending in ("Len", "Length")
            if each.type == "DATA" and name + ending in self._by_name
        }
        header, trailer = root.findall("header/*"), root.findall("trailer/*")
        self.messages = {
            _attribute(each, "msgtype"): self._fill(Block(), [*header, *each, *trailer])
            for each in root.iterfind("messages/message")
        }
        if not (header and trailer and self.messages):
            raise BadDictionary("it needs a header, a trailer and messages")

    def _fill(self, block: Block, elements: list[Element], required: bool = True, depth: int = 0) -> Block:
        for element in elements:
            name = _attribute(element, "name")
            needed = required and element.get("required", "").upper() == "Y"
            if depth > MAX_DEPTH:
                raise BadDictionary(f"the {element.tag} {name} is nested without end")
            if name not in (self._components if element.tag == "component" else self._by_name):
                raise BadDictionary(f"the {element.tag} {name} is used but not defined")
            if element.tag == "component":
                self._fill(block, list(self._components[name]), needed, depth + 1)
                continue
            entry = self._fill(Block(), list(element), True, depth + 1) if element.tag == "group" else None
            if entry and not entry.members:
                raise BadDictionary(f"the group {name} has no fields")
            block.members[self._by_name[name].tag] = entry
            if needed:
                block.required.append(self._by_name[name].tag)
        return block


def _attribute(element: Element, name: str) -> str:
    if not (value := element.get(name)):
        raise BadDictionary(f"a <{element.tag}> has no {name}")
    return value


def read_dictionary(file: Path) -> Dictionary:
    try:
        root = ElementTree.fromstring(file.read_bytes(), forbid_dtd=True)
    except OSError as error:
        raise BadDictionary(f"it cannot be read: {error.strerror}") from None
    except (ParseError, ValueError, LookupError) as error:
        raise BadDictionary(f"it is not plain XML: {error}") from None
    return Dictionary(root)
