"""Who may be a request's second user."""

from domain.admin.pairing import Holder, objection_to_pair
from domain.commands import Request
from domain.errors import Forbidden
from domain.identity import Caller
from domain.rights import PRIVILEGE_NAMES, Level


def objection_to_decision(request: Request, second: Caller) -> Forbidden | None:
    if second.user == request.requested_by:
        return Forbidden("own_request", "A second user must decide: you asked for this yourself.")
    if second.organisation != request.organisation:
        return Forbidden(
            "other_organisation", f"Only a user of {request.organisation} can decide this request."
        )
    if second.level(request.privilege) < Level.APPROVE:
        return Forbidden(
            "level_too_low", f"{second.user} needs level 2 for {PRIVILEGE_NAMES[request.privilege]}."
        )
    if second.must_change_password:
        return Forbidden("second_user_not_ready", f"{second.user} must first log in and choose a password.")
    return None


def objection_to_approval(request: Request, second: Caller) -> Forbidden | None:
    requester = Holder(request.requested_by, request.password_seen_by)
    return objection_to_decision(request, second) or objection_to_pair(requester, Holder.of(second))
