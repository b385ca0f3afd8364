"""Finds what is wrong with a message: by FIX's own rules, and by a dictionary if there is one."""

from functools import lru_cache
from typing import NamedTuple

from gateway.fix import msg_type, tag
from gateway.fix.dictionary import FORMATS, Block, Check, Dictionary
from gateway.fix.message import MAX_CACHED_FIELDS, Layout, Message
from gateway.fix.rejects import Problem, Reason

_IN_EVERY_HEADER = (tag.SENDER_COMP_ID, tag.TARGET_COMP_ID, tag.SENDING_TIME)
_NUMBERS = {
    msg_type.RESEND_REQUEST: (tag.BEGIN_SEQ_NO, tag.END_SEQ_NO),
    msg_type.SEQUENCE_RESET: (tag.NEW_SEQ_NO,),
    msg_type.LOGON: (tag.HEART_BT_INT,),
}


class _Plan(NamedTuple):
    """What a layout lacks, and how each of its values is tested."""

    checks: list[tuple[int, Check, Reason]]
    problem: Problem | None


class _Found(Exception):
    def __init__(self, reason: Reason, field: str) -> None:
        self.problem = Problem(reason, field)


def problem_of(message: Message, dictionary: Dictionary | None) -> Problem | None:
    layout, values = message.layout, message.in_order
    if "" in values:
        return Problem(Reason.TAG_WITHOUT_A_VALUE, layout.tags[values.index("")])
    plan_for = _cached_plan if len(values) <= MAX_CACHED_FIELDS and len(message.type) < 9 else _plan
    checks, problem = plan_for(layout, message.type, dictionary)
    for position, check, reason in checks:
        if not check(values[position]):
            return Problem(reason, layout.tags[position])
    return problem


def _plan(layout: Layout, kind: str, dictionary: Dictionary | None) -> _Plan:
    if layout.out_of_order:
        return _Plan([], Problem(Reason.TAG_OUT_OF_ORDER, layout.out_of_order))
    if layout.repeated_in_envelope:
        return _Plan([], Problem(Reason.TAG_APPEARS_MORE_THAN_ONCE, layout.repeated_in_envelope))
    numbers = _NUMBERS.get(kind, ())
    for field in (*_IN_EVERY_HEADER, *numbers, *[tag.TEST_REQ_ID] * (kind == msg_type.TEST_REQUEST)):
        if field not in layout.position:
            return _Plan([], Problem(Reason.REQUIRED_TAG_MISSING, field))
    checks = [(layout.position[field], FORMATS["SEQNUM"], Reason.INCORRECT_DATA_FORMAT) for field in numbers]
    if dictionary is None:
        return _Plan(checks, None)
    if kind not in dictionary.messages:
        return _Plan([], Problem(Reason.INVALID_MESSAGE_TYPE))
    walk = _Walk(layout.tags, dictionary, checks)
    try:
        walk.block(dictionary.messages[kind], in_group=False)
    except _Found as found:
        return _Plan(checks, found.problem)
    return _Plan(checks, None)


_cached_plan = lru_cache(maxsize=1024)(_plan)


class _Walk:
    """Goes through a message's tags once, into and out of its repeating groups."""

    def __init__(
        self, tags: tuple[str, ...], dictionary: Dictionary, checks: list[tuple[int, Check, Reason]]
    ) -> None:
        self._tags, self._fields, self._checks = tags, dictionary.fields, checks
        self._position = 0

    def block(self, block: Block, *, in_group: bool) -> None:
        seen = set()
        while self._position < len(self._tags):
            field = self._tags[self._position]
            if field not in self._fields:
                raise _Found(Reason.INVALID_TAG_NUMBER, field)
            if in_group and (field in seen or field not in block.members):
                break
            if field in seen:
                raise _Found(Reason.TAG_APPEARS_MORE_THAN_ONCE, field)
            if field not in block.members:
                raise _Found(Reason.TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE, field)
            seen.add(field)
            self._value(field)
            if entry := block.members[field]:
                self._group(entry)
        for field in block.required:
            if field not in seen:
                raise _Found(Reason.REQUIRED_TAG_MISSING, field)

    def _value(self, field: str) -> None:
        definition = self._fields[field]
        if definition.type in FORMATS:
            self._checks.append((self._position, FORMATS[definition.type], Reason.INCORRECT_DATA_FORMAT))
        if definition.values and field != tag.MSG_TYPE:
            self._checks.append((self._position, definition.allows, Reason.VALUE_OUT_OF_RANGE))
        self._position += 1

    def _group(self, entry: Block) -> None:
        counter, first, entries = self._position - 1, next(iter(entry.members)), 0
        while self._tags[self._position : self._position + 1] == (first,):
            entries += 1
            self.block(entry, in_group=True)
        expected = str(entries).lstrip("0")
        self._checks.append(
            (counter, lambda count: count.lstrip("0") == expected, Reason.INCORRECT_GROUP_COUNT)
        )
