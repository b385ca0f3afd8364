"""Legal messages as standard FIX `News`, because Eurex's own element for them is not public."""

from collections.abc import Iterable
from xml.etree.ElementTree import SubElement

from domain.base import HOUSE
from domain.events import Event
from formats.fixml import document
from formats.safe_xml import serialise

_NORMAL, _FLASH = "0", "1"
_HEADLINES = {
    "breach": ("Halt: level-3 breach", _FLASH),
    "clearer_breach": ("Halt: level-3 breach of the clearing member", _FLASH),
    "stop": ("Halt: stop", _FLASH),
    "clearer_stop": ("Halt: stop of the clearing member", _FLASH),
    "joined_halted_clearer": ("Halt: the new clearing member is halted", _FLASH),
    "breach_released": ("Release of a breach", _NORMAL),
    "stop_released": ("Release of a stop", _NORMAL),
    "left_clearer": ("Release: change of clearing member", _NORMAL),
    "pretrade_block": ("Block: pre-trade limit", _FLASH),
}


def write_news(messages: Iterable[Event]) -> str:
    """Always one `Batch`, which may be empty. `SeqNum` is the event's, and so can serve as a cursor."""
    root = document.envelope()
    batch = SubElement(root, "Batch")
    for message in messages:
        headline, urgency = _HEADLINES.get(message.detail["reason"], ("Legal message", _NORMAL))
        sent = document.timestamp(message.at)
        news = SubElement(batch, "News", Headline=headline, OrigTm=sent, Urgency=urgency)
        SubElement(news, "Hdr", SID=HOUSE, TID=str(message.tid), Snt=sent, SeqNum=str(message.seq))
        for language in ("en", "de"):
            SubElement(news, "TxtLn", Txt=message.detail[language])
    return serialise(root)
