from collections.abc import Sequence

from console.panes.accounts.wording import (
    LEVEL_MEANINGS,
    LEVEL_NAMES,
    confirmation_due,
    privilege_name,
    second_factor,
    user_state,
)
from console.shell.table_view import ListView
from console.wording import NOTHING, when
from domain.admin.views import MaximumView, UserView
from domain.arp.views import MemberView
from domain.base import HOUSE
from domain.events import Event
from domain.rights import DEFAULT_MAXIMA, Privilege, is_feed, role_list
from widgets.columns import Column
from widgets.details import Block, Grid, Heading, Pair
from widgets.text import Span, Text

_ABOUT_USERS = ("user_", "password_", "token", "second_factor_", "maximum_", "logged_")


def _member_or_none(organisation: str) -> str | None:
    return None if organisation == HOUSE else organisation


class UsersView(ListView[UserView]):
    title = "Users"
    columns: Sequence[Column[UserView]] = [
        Column("User", lambda user: Span(user.id, "strong"), 9, grow=15),
        Column("Member", lambda user: user.organisation, 6),
        Column("State", user_state, 12),
        Column("Name", lambda user: user.name or NOTHING, 12, grow=12, drop=1),
        Column("Roles", lambda user: role_list(user.roles), 28, grow=90),
    ]

    @property
    def available(self) -> bool:
        return bool(self.shell.state.me.level(Privilege.USERS))

    def key(self, row: UserView) -> str:
        return row.id

    def member(self, row: UserView | None) -> str | None:
        return _member_or_none(row.organisation) if row else None

    def affected_by(self, event: Event) -> bool:
        return event.type.startswith(_ABOUT_USERS)

    async def load(self) -> Sequence[UserView]:
        return await self.shell.client.users()

    def export_columns(self) -> Sequence[Column[UserView]]:
        from formats.parties import LOGIN_COLUMNS, login_row

        def column(name: str) -> Column[UserView]:
            return Column(name, str, 0, value=lambda user: login_row(user).get(name))

        return [column(each.name) for each in LOGIN_COLUMNS]

    def details_title(self, row: UserView) -> Text:
        return f"{row.id} · {row.name or row.organisation}"

    def details(self, row: UserView) -> Sequence[Block]:
        now, is_program = self.shell.state.now, is_feed(row.roles)
        levels = [
            [privilege_name(name), str(level.value), Span(LEVEL_MEANINGS[level], "muted")]
            for name, level in row.levels.items()
        ]
        tokens = [
            [token.id, Span(f"from {when(token.issued_at, now)} until {token.expires_at:%d %b %Y}", "muted")]
            for token in row.tokens
        ]
        return [
            Pair("Roles", role_list(row.roles)),
            *([Pair("Second factor", factor)] if (factor := second_factor(row)) else []),
            *([confirmation_due(row)] if row.password_seen_by else []),
            Grid(levels, "lll")
            if levels
            else Span("A program, which has tokens." if is_program else "Reads only.", "muted"),
            Heading("Tokens" if is_program else "Logins"),
            Grid(tokens, "ll") if tokens else Span("None.", "muted"),
        ]


class MembersView(ListView[MemberView]):
    title = "Members"
    empty = "There are no members yet. Press n to admit a clearing member, or i to import a file."
    live = True
    has_details = False
    columns: Sequence[Column[MemberView]] = [
        Column("Member", lambda member: Span(member.id, "strong"), 6),
        Column("Name", lambda member: member.name, 20, grow=20),
        Column("Kind", lambda member: member.kind.value, 4),
        Column("Clearer", lambda member: member.clearer or NOTHING, 7),
        Column(
            "Currency",
            lambda member: [
                member.currency,
                Span(f", then {member.next_currency}" if member.next_currency else "", "warn"),
            ],
            13,
        ),
    ]

    def key(self, row: MemberView) -> str:
        return row.id

    def member(self, row: MemberView | None) -> str | None:
        return row.id if row else None

    async def load(self) -> Sequence[MemberView]:
        """Each CM, followed by its NCMs."""
        members = self.shell.state.members.values()
        return sorted(
            members, key=lambda member: (member.clearer or member.id, bool(member.clearer), member.id)
        )

    def export_columns(self) -> Sequence[Column[MemberView]]:
        return [Column.of_attribute(name) for name in ("id", "name", "clearer", "currency")]


class MaximaView(ListView[MaximumView]):
    title = "Maxima"
    has_details = False
    columns: Sequence[Column[MaximumView]] = [
        Column("Member", lambda maximum: Span(maximum.member, "strong"), 6),
        Column("Privilege", lambda maximum: privilege_name(maximum.privilege), 20),
        Column("Highest level", lambda maximum: LEVEL_NAMES[maximum.level], 13),
        Column(
            "Set",
            lambda maximum: (
                Span("by default", "muted")
                if maximum.level == DEFAULT_MAXIMA[maximum.privilege]
                else "by the house"
            ),
            12,
        ),
    ]

    def key(self, row: MaximumView) -> tuple[str, Privilege]:
        return row.member, row.privilege

    def member(self, row: MaximumView | None) -> str | None:
        return _member_or_none(row.member) if row else None

    def affected_by(self, event: Event) -> bool:
        return event.type in ("maximum_set", "member_added")

    async def load(self) -> Sequence[MaximumView]:
        return await self.shell.client.maxima()

    def export_columns(self) -> Sequence[Column[MaximumView]]:
        return [Column.of_attribute(name) for name in ("member", "privilege", "level")]
