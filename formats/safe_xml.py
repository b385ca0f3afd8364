"""XML in and out. What is read has no entities, and what is written holds only characters that XML allows."""

import re
from dataclasses import dataclass, field
from io import BytesIO
from xml.etree.ElementTree import Element, indent, tostring
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

import defusedxml.sax
from defusedxml import DefusedXmlException

from formats.tables.problems import TableError, bad_file

_NOT_XML = re.compile("[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(slots=True)
class Node:
    """An element, named without its namespace, that knows where it stands in its file."""

    name: str
    attributes: dict[str, str]
    file: str
    place: str
    children: list["Node"] = field(default_factory=list)

    def all(self, name: str) -> list["Node"]:
        return [child for child in self.children if child.name == name]

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def require(self, attribute: str) -> str:
        if not self.get(attribute):
            raise self.error(f"has no {attribute}")
        return self.get(attribute)

    def error(self, cause: str) -> TableError:
        return bad_file(f"{self.file}, {self.place}", f"{self.name} {cause}")


class _TreeBuilder(ContentHandler):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.open = [Node("", {}, file, "")]

    def setDocumentLocator(self, locator: Locator) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        node = Node(name.rpartition(":")[2], dict(attrs.items()), self.open[0].file, _place(self.locator))
        self.open[-1].children.append(node)
        self.open.append(node)

    def endElement(self, name: str) -> None:
        self.open.pop()


def _place(locator: Locator | SAXParseException) -> str:
    return f"line {locator.getLineNumber()}, column {(locator.getColumnNumber() or 0) + 1}"


def parse(file: str, data: bytes) -> Node:
    builder = _TreeBuilder(file)
    try:
        defusedxml.sax.parse(BytesIO(data), builder, forbid_dtd=True)
    except SAXParseException as error:
        raise bad_file(f"{file}, {_place(error)}", f"is broken or cut off: {error.getMessage()}") from None
    except DefusedXmlException:
        raise bad_file(file, "has a DOCTYPE, which may declare entities and is never read") from None
    except (LookupError, ValueError) as error:
        raise bad_file(file, f"has an encoding that cannot be read ({error}): save it as UTF-8") from None
    return builder.open[0].children[0]


def element_names(file: str, data: bytes) -> set[str]:
    """Those of the root's children and grandchildren."""
    children = parse(file, data).children
    return {node.name for child in children for node in (child, *child.children)}


def printable(text: str) -> str:
    """Control characters have no form in XML, not even an escaped one."""
    return _NOT_XML.sub("\ufffd", text)


def serialise(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{printable(tostring(root, encoding="unicode"))}\n'
