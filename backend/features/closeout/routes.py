from fastapi import APIRouter
from sqlalchemy import select

from backend.features.closeout.tables import claims
from backend.features.default import packed
from backend.http.authentication import Operator
from domain.base import MemberId
from domain.closeout.claim import ClaimNotice
from domain.errors import NotFound

router = APIRouter(prefix="/v1/default", tags=["default"])


@router.get("/notice")
def notice(context: Operator, member: MemberId) -> ClaimNotice:
    """A member's latest difference claim with its workings, for the house and the two parties."""
    with context.reading() as session:
        viewer = session.caller.organisation
        for row in packed.rows_for_request(session, select(claims).filter_by(member=member)):
            if session.caller.is_house or viewer in (member, row.notice["creditor"]):
                return ClaimNotice(**row.notice, items=packed.unpack(row))
        session.member(member)
    raise NotFound("claim_not_found", f"No difference claim of {member} was found.", field="member")
