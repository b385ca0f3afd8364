"""Stopping, slowing down and releasing a member."""

from collections.abc import Callable
from functools import partial

from console.dialogs.command import CommandDialog
from console.dialogs.menu import Menu
from console.panes.arp.limit_dialogs import release_breach
from console.panes.arp.wording import key_of, short_name, status_text, statuses, used
from console.shell.shell import Shell
from domain.arp.commands import InterventionCommand, LiftSlowdown, ReleaseMember, SlowDownMember, StopMember
from domain.arp.state import LimitKey
from domain.arp.views import Cause, MemberView
from domain.errors import Conflict
from widgets.details import Drawing
from widgets.dialog import Dialog
from widgets.fields import Choice, Field
from widgets.text import Span, Text, wrap

TO_STOP = ("Margin call not met", "Runaway algorithm", "Agreed limits exceeded", "At the member's request")
TO_RELEASE = ("Margin received", "Member complies again", "Fault is fixed", "Stopped by mistake")


def status_line(shell: Shell, member: MemberView) -> Text:
    """The member as it stands now, which may differ from when its dialog opened."""
    member = shell.state.members.get(member.id, member)
    worst = member.worst_limit
    role = f"cleared by {member.clearer}" if member.clearer else "a clearing member"
    limit = ["  ", short_name(worst), " ", used(worst)] if worst else ""
    return [status_text(statuses(member, shell.state)), limit, Span(f"  {role}", "muted")]


def _intervention(
    shell: Shell,
    kind: type[InterventionCommand],
    verb: str,
    member: MemberView,
    reasons: tuple[str, ...],
    more: tuple[Field, ...] = (),
    on_behalf_of: str | None = None,
) -> CommandDialog:
    return CommandDialog(
        shell,
        kind,
        f"{verb} {member.id} · {member.name}",
        [Field("reason", "Reason", suggest=reasons), *more],
        fixed={"member": member.id, "expected_version": member.version, "on_behalf_of": on_behalf_of},
        intro=[Drawing(lambda width: wrap(status_line(shell, member), width))],
        verb=f"{verb} {member.id}",
        dangerous=True,
        done=lambda _: shell.clear_marks(),
    )


def for_clearer(shell: Shell, member: MemberView) -> str | None:
    me = shell.state.me
    return member.clearer if me.is_house and member.clearer != me.organisation else None


def stop(shell: Shell, member: MemberView) -> Dialog:
    clearer = for_clearer(shell, member)
    name = Choice(
        "on_behalf_of", "In the name of", options={None: "the house", clearer: f"its clearer {clearer}"}
    )
    return _intervention(shell, StopMember, "Stop", member, TO_STOP, (name,) if clearer else ())


def slow_down(shell: Shell, member: MemberView) -> Dialog:
    return _intervention(shell, SlowDownMember, "Slow down", member, TO_STOP, (), for_clearer(shell, member))


def breach_behind(cause: Cause) -> LimitKey | None:
    if cause.maintainer and cause.risk_type and cause.level:
        return LimitKey(cause.maintainer, cause.risk_type, cause.level)
    return None


def behalf_for(shell: Shell, member: MemberView, cause: Cause) -> str | None:
    return None if cause.kind == "house_stop" else for_clearer(shell, member)


def liftable(shell: Shell, member: MemberView) -> list[Cause]:
    """The causes of a halt or slowdown that this user can lift."""
    # A lower level goes with the higher one of its type, and cannot be released alone.
    covered = {key_of(limit) for limit in member.limits if not limit.may_release}
    return [
        cause
        for cause in (*member.causes, *member.slowdowns)
        if shell.state.me.is_among(cause.lifted_by)
        and cause.kind != "clearer_halted"
        and breach_behind(cause) not in covered
    ]


def _lift(shell: Shell, member: MemberView, cause: Cause) -> Dialog:
    if key := breach_behind(cause):
        return release_breach(shell, member, key)
    behalf = behalf_for(shell, member, cause)
    if cause.kind == "manual_slowdown":
        return _intervention(shell, LiftSlowdown, "Lift the slowdown of", member, TO_RELEASE, (), behalf)
    return _intervention(shell, ReleaseMember, "Release", member, TO_RELEASE, (), behalf)


def _ways_to_release(shell: Shell, member: MemberView) -> dict[str, Callable[[], Dialog]]:
    """The causes that this user can lift, then the breaches that only alert."""
    causes = liftable(shell, member)
    ways: dict[str, Callable[[], Dialog]] = {one.text: partial(_lift, shell, member, one) for one in causes}
    for key in (key_of(limit) for limit in member.limits if limit.may_release):
        if key not in map(breach_behind, causes):
            ways[f"Breach of {key}, set by {key.maintainer}"] = partial(release_breach, shell, member, key)
    return ways


def _why_not_released(shell: Shell, member: MemberView) -> str:
    """A trader's stop and a block are lifted in the pane Pre-trade, so this gives the way there."""
    hint = shell.keys.hint
    ways = {
        "trader_stop": f"To release a trader, press {hint('release-trader')} on its row in :traders.",
        "block": f"To lift a block, press {hint('unblock')} on its row in :pretrade.",
    }
    elsewhere = [ways[one.kind] for one in shell.state.restrictions(member.id) if one.kind in ways]
    why = [f"{cause.text}. {cause.remedy}" for cause in (*member.causes, *member.slowdowns)]
    where = " here" if elsewhere else ""
    return " ".join([f"There is nothing on {member.id} that you can release{where}.", *why, *elsewhere])


def release(shell: Shell, member: MemberView) -> Dialog:
    """The dialog for the one thing that this user can lift, or a choice where there are several."""
    options = _ways_to_release(shell, member)
    if not options:
        raise Conflict("nothing_to_release", _why_not_released(shell, member))
    if len(options) == 1:
        return next(iter(options.values()))()
    return Menu(shell, f"Release which on {member.id}?", options)
