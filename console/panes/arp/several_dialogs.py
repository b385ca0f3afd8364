"""Stopping or releasing the marked members in one request."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.dialogs.menu import Menu
from console.panes.arp.limit_dialogs import RELEASE_REASONS
from console.panes.arp.member_dialogs import (
    TO_RELEASE,
    TO_STOP,
    behalf_for,
    breach_behind,
    for_clearer,
    liftable,
    status_line,
)
from console.panes.arp.wording import key_of
from console.shell.shell import Shell
from domain.arp.several import MAX_TARGETS, ReleaseArpLimits, ReleaseMembers, SeveralCommand, StopMembers
from domain.arp.views import LimitView, MemberView
from domain.errors import Conflict, Invalid
from domain.money import counted
from widgets.details import Block, Drawing
from widgets.dialog import Dialog
from widgets.fields import Choice, Field
from widgets.text import Span, fit

Item = dict[str, Any]
# Up to so many targets get a line each. More are listed by ID, and the preview has their lines.
_LINES = 4


def _dialog(
    shell: Shell,
    kind: type[SeveralCommand],
    verb: str,
    targets: Sequence[MemberView],
    fields: Sequence[Field],
    items: Callable[[Values], list[Item]],
    left_out: Sequence[str] = (),
) -> Dialog:
    if len(targets) > MAX_TARGETS:
        raise Invalid(
            "too_many", f"One request takes {MAX_TARGETS} members at most, and these are {len(targets)}."
        )

    def build(values: Values) -> SeveralCommand:
        return kind.model_validate({"items": [item | {"reason": values["reason"]} for item in items(values)]})

    intro: list[Block] = [Span(" ".join(member.id for member in targets), "strong")]
    if len(targets) <= _LINES:
        intro = [
            Drawing(
                lambda width: (
                    fit([Span(f"{one.id}  ", "strong"), status_line(shell, one)], width) for one in targets
                )
            )
        ]
    if left_out:
        intro.append(Span(f"Left out, having nothing of the kind to release: {' '.join(left_out)}", "warn"))
    what = f"{verb} {counted(len(targets), 'member')}"
    return CommandDialog(
        shell,
        kind,
        what,
        fields,
        build=build,
        intro=intro,
        verb=what,
        dangerous=True,
        done=lambda _: shell.clear_marks(),
    )


def stop(shell: Shell, members: Sequence[MemberView]) -> Dialog:
    def items(values: Values) -> list[Item]:
        return [
            {"member": one.id, "expected_version": one.version}
            | {"on_behalf_of": for_clearer(shell, one) if values.get("for_clearers") else None}
            for one in members
        ]

    fields = [Field("reason", "Reason", suggest=TO_STOP)]
    if all(for_clearer(shell, member) for member in members):
        fields.append(
            Choice("for_clearers", "In the name of", options={False: "the house", True: "their clearers"})
        )
    return _dialog(shell, StopMembers, "Stop", members, fields, items)


def release(shell: Shell, members: Sequence[MemberView]) -> Dialog:
    """Stops and breaches take different privileges, so where there are both the user chooses."""
    ways = {
        verb: partial(_release, shell, kind, verb, members, items)
        for kind, verb, items in (
            (
                ReleaseMembers,
                "Release the stops of",
                [item for one in members for item in _stops(shell, one)],
            ),
            (
                ReleaseArpLimits,
                "Release the breaches of",
                [item for one in members for item in _breaches(shell, one)],
            ),
        )
        if items
    }
    if not ways:
        raise Conflict("nothing_to_release", "There is nothing on these members that you can release.")
    if len(ways) == 1:
        return next(iter(ways.values()))()
    return Menu(shell, "Release which?", {f"{verb} the marked members": way for verb, way in ways.items()})


def release_limits(shell: Shell, limits: Sequence[LimitView]) -> Dialog:
    members = [shell.state.members[id] for id in dict.fromkeys(limit.member for limit in limits)]
    breached = [limit for limit in limits if limit.breached]
    # A lower level is released with the higher one of its type.
    items = [
        limit.target
        for limit in breached
        if not any(
            other.member == limit.member
            and key_of(other)[:2] == key_of(limit)[:2]
            and other.level > limit.level
            for other in breached
        )
    ]
    if not items:
        raise Conflict("not_breached", "None of the marked limits is breached.")
    return _release(shell, ReleaseArpLimits, "Release the breaches of", members, items)


def _release(
    shell: Shell, kind: type[SeveralCommand], verb: str, members: Sequence[MemberView], items: list[Item]
) -> Dialog:
    named = {item["member"] for item in items}
    fields = [Field("reason", "Reason", suggest=TO_RELEASE if kind is ReleaseMembers else RELEASE_REASONS)]
    targets, left_out = (
        [one for one in members if one.id in named],
        [one.id for one in members if one.id not in named],
    )
    return _dialog(shell, kind, verb, targets, fields, lambda _: items, left_out)


def _stops(shell: Shell, member: MemberView) -> list[Item]:
    stops = [cause for cause in liftable(shell, member) if cause.kind in ("house_stop", "clearer_stop")]
    # Releasing the first stop moves the member's version.
    return [
        {
            "member": member.id,
            "on_behalf_of": behalf_for(shell, member, cause),
            "expected_version": None if index else member.version,
        }
        for index, cause in enumerate(stops)
    ]


def _breaches(shell: Shell, member: MemberView) -> list[Item]:
    items = [limit.target for limit in member.limits if limit.may_release]
    for cause in liftable(shell, member):
        if cause.kind == "manual_slowdown":
            items.append({"type": "lift_slowdown", "member": member.id, "expected_version": member.version})
        elif (key := breach_behind(cause)) and key not in map(key_of, member.limits):
            items.append({"member": member.id, **key._asdict()})
    return items
