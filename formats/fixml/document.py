"""The envelope, parties and values that all FIXML messages share."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from enum import StrEnum
from xml.etree.ElementTree import Element

from formats.safe_xml import Node, parse
from formats.tables.problems import quoted

MEDIA_TYPE = "application/xml"
NAMESPACE = "http://www.fixprotocol.org/FIXML-5-0-SP2"

_AMOUNT = re.compile(r"[+-]?(\d{1,18}(\.\d{0,40})?|\.\d{1,40})", re.ASCII)


class PartyRole(StrEnum):
    CLEARER = "4"
    MEMBER = "1"
    MAINTAINER = "7"


def envelope() -> Element:
    return Element("FIXML", xmlns=NAMESPACE, v="FIX.5.0SP2")


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"


def read_messages(file: str, data: bytes, name: str) -> list[Node]:
    """The messages of one kind, alone or in batches, with or without the namespace."""
    root = parse(file, data)
    if root.name != "FIXML":
        raise root.error("is not FIXML")
    return [message for holder in (root, *root.all("Batch")) for message in holder.all(name)]


def party(holder: Node, element: str, role: PartyRole) -> Node | None:
    found = [node for node in holder.all(element) if node.get("R") == role]
    if len({node.require("ID") for node in found}) > 1:
        raise holder.error(f"names more than one {role.name.lower()}")
    return found[0] if found else None


def party_id(holder: Node, element: str, role: PartyRole) -> str:
    node = party(holder, element, role)
    if node is None:
        raise holder.error(f'names no {role.name.lower()} ({element} with R="{role}")')
    if not re.fullmatch(r"[A-Z0-9]{5}", node.get("ID")):
        raise node.error(f"ID {quoted(node.get('ID'))} must be five capital letters or digits")
    return node.get("ID")


def amount(node: Node) -> Decimal:
    text = node.require("Amt")
    if not _AMOUNT.fullmatch(text):
        raise node.error(f"Amt {quoted(text)} must be a number such as 1234.50, of at most 18 digits")
    return Decimal(text)


def currency(node: Node) -> str | None:
    text = node.get("Ccy")
    if text and not re.fullmatch(r"[A-Z]{3}", text):
        raise node.error(f"Ccy {quoted(text)} must be three capital letters")
    return text or None


def transaction_time(message: Node) -> datetime | None:
    """FIX times are UTC unless they say otherwise."""
    text = message.get("TxnTm")
    if not text:
        return None
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise message.error(f"TxnTm {quoted(text)} must be a time such as 2026-12-21T13:03:27") from None
