"""Why a message is rejected, and the fields of the answer that says so."""

from enum import IntEnum
from typing import NamedTuple

from gateway.fix import tag
from gateway.fix.message import Message, pack, printable

_ROUTES = {"115": "128", "116": "129", "144": "145", "50": "57", "142": "143"}
_REVERSE_ROUTES = _ROUTES | {back: forth for forth, back in _ROUTES.items()}
ROUTING = frozenset(_REVERSE_ROUTES)


class Reason(IntEnum):
    """SessionRejectReason (373)."""

    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE = 2
    TAG_WITHOUT_A_VALUE = 4
    VALUE_OUT_OF_RANGE = 5
    INCORRECT_DATA_FORMAT = 6
    COMP_ID_PROBLEM = 9
    SENDING_TIME_PROBLEM = 10
    INVALID_MESSAGE_TYPE = 11
    TAG_APPEARS_MORE_THAN_ONCE = 13
    TAG_OUT_OF_ORDER = 14
    INCORRECT_GROUP_COUNT = 16


class BusinessReason(IntEnum):
    """BusinessRejectReason (380)."""

    OTHER = 0
    UNSUPPORTED_MESSAGE_TYPE = 3
    FIELD_MISSING = 5


class Problem(NamedTuple):
    reason: Reason
    field: str | None = None

    def __str__(self) -> str:
        words = self.reason.name.replace("_", " ").capitalize().replace("Comp id", "CompID")
        return f"{words}: {self.field}" if self.field else words


def reverse_route(message: Message) -> str:
    """The header fields that take an answer back to whoever `message` was sent for."""
    return pack({back: message.get(forth) for forth, back in _REVERSE_ROUTES.items()})


def session_reject(message: Message, problem: Problem) -> str:
    return reverse_route(message) + pack(
        {
            tag.REF_SEQ_NUM: message[tag.MSG_SEQ_NUM],
            tag.TEXT: problem,
            tag.REF_TAG_ID: problem.field,
            tag.REF_MSG_TYPE: message.type,
            tag.SESSION_REJECT_REASON: int(problem.reason),
        }
    )


def business_reject(message: Message, reason: BusinessReason, text: str) -> str:
    return reverse_route(message) + pack(
        {
            tag.REF_SEQ_NUM: message[tag.MSG_SEQ_NUM],
            tag.TEXT: printable(text),
            tag.REF_MSG_TYPE: message.type,
            tag.BUSINESS_REJECT_REF_ID: message.get(tag.CL_ORD_ID),
            tag.BUSINESS_REJECT_REASON: int(reason),
        }
    )
