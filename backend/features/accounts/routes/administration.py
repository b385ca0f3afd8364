from collections import defaultdict

from fastapi import APIRouter
from sqlalchemy import select, true

from backend.db.tables import tokens, users
from backend.features.accounts.handlers.maxima import maxima_of
from backend.features.accounts.tables import second_factor_required
from backend.http.authentication import Operator
from backend.http.long_answers import continue_in_worker_if_many_members
from domain.admin.views import MaximumView, TokenView, UserView
from domain.base import HOUSE, Items
from domain.errors import Forbidden
from domain.rights import Privilege

router = APIRouter(prefix="/v1", tags=["administration"])


@router.get("/users")
def list_users(context: Operator) -> Items[UserView]:
    """For administrators: the users of their own organisation, or for the house, all."""
    caller = context.caller
    if not caller.level(Privilege.USERS):
        raise Forbidden("privilege_missing", "Only user administrators see the list of users.")
    own = true() if caller.is_house else users.c.organisation == caller.organisation
    with context.reading() as session:
        held = defaultdict(list)
        live = (
            select(tokens)
            .join(users, users.c.id == tokens.c.user_id)
            .where(own, tokens.c.expires_at > session.now)
        )
        for token in session.rows(live.order_by(tokens.c.issued_at, tokens.c.id)):
            held[token.user_id].append(TokenView(**token._asdict()))
        rows = session.rows(select(users).where(own).order_by(users.c.organisation, users.c.id))
        requiring = set(session.connection.scalars(select(second_factor_required.c.organisation)))
    views = [
        UserView(
            **row._asdict(),
            tokens=held[row.id],
            has_second_factor=row.totp_last_step is not None,
            second_factor_required=row.organisation in requiring,
        )
        for row in rows
    ]
    return Items(items=views)


@router.get("/maxima")
def list_maxima(context: Operator) -> Items[MaximumView]:
    with context.reading() as session:
        continue_in_worker_if_many_members(session)
        organisations = (
            [HOUSE, *session.members()] if context.caller.is_house else [context.caller.organisation]
        )
        return Items(items=maxima_of(session, organisations))
