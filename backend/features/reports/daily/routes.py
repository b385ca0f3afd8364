from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from backend.features.reports.daily.queries import daily_report
from backend.http.authentication import Operator
from backend.http.workers import in_worker
from domain.base import MemberId
from domain.reports import DailyReport, ReportFormat

router = APIRouter(prefix="/v1", tags=["reports"])

MEDIA_TYPES = {"xml": "application/xml", "csv": "text/csv", "html": "text/html"}
_OTHER_CONTENT: dict[str, Any] = {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}


@router.get(
    "/reports/daily",
    response_model=DailyReport,
    responses={200: _OTHER_CONTENT},
    dependencies=[in_worker("reports")],
)
def show_daily_report(
    context: Operator, day: date | None = None, member: MemberId | None = None, format: ReportFormat = "json"
) -> DailyReport | Response:
    """`day` is a calendar day in Frankfurt, today if left out. `member` narrows it to that member's view."""
    with context.reading() as session:
        report = daily_report(session, day, member)
    if format == "json":
        return report
    from formats.reports.daily import WRITERS

    return Response(WRITERS[format](report), media_type=MEDIA_TYPES[format])
