"""The ID of an event log, which changes with each restore. Clients only compare it.

It lists the log's branches, oldest first, as `SEQ-RANDOM` joined by dots. `SEQ` is the last event that a
branch shares with the one before. Two IDs therefore tell up to which event their logs are the same.
"""

import re

KEPT_BRANCHES = 8

_BRANCH = re.compile(r"([0-9]{1,18})-[0-9a-f]+")


def branched(log_id: str, seq: int, random_hex: str) -> str:
    """The ID of a log that goes its own way after this event."""
    return ".".join([*_branches(log_id), f"{seq}-{random_hex}"][-KEPT_BRANCHES:])


def last_shared(present: str, known: str | None, last_seq: int) -> int:
    """The last event of the present log that a reader of the log `known` can rely on.

    A reader that names no log is taken to have missed one restore.
    """
    ours = _branches(present)
    theirs = _branches(known) if known else dict(list(ours.items())[:-1] or ours)
    if ours.keys().isdisjoint(theirs):
        return 0
    forks = [seq for one, other in ((ours, theirs), (theirs, ours)) for seq in _since_common(one, other)]
    return min([last_seq, *forks])


def _branches(log_id: str) -> dict[str, int]:
    return {match[0]: int(match[1]) for match in map(_BRANCH.fullmatch, log_id.split(".")) if match}


def _since_common(one: dict[str, int], other: dict[str, int]) -> list[int]:
    newest_common = max(place for place, branch in enumerate(one) if branch in other)
    return list(one.values())[newest_common + 1 :]
