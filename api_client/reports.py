"""Figures from files, FIXML, stop documentation, the daily report and the handover."""

from datetime import date, datetime

from api_client.client import Client
from domain.base import Items
from domain.documentation import Documentation, DocumentationTask
from domain.events import EventPage
from domain.handover import Handover
from domain.reports import DailyReport, ReportFormat
from domain.snapshots import Snapshot, SnapshotTaken

# A busy day's report holds tens of thousands of events.
REPORT_TIMEOUT_SECONDS = 120


class ReportsApi:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def post_snapshot(self, snapshot: Snapshot) -> SnapshotTaken:
        return await self._client.post("/v1/figures/snapshots", snapshot, SnapshotTaken)

    async def limits_as_fixml(self, member: str | None = None, *, as_of: datetime | None = None) -> bytes:
        query = {"format": "fixml", "member": member, "as_of": as_of}
        return (await self._client.request("GET", "/v1/arp/limits", query=query)).content

    async def legal_messages(
        self, after: int = 0, *, wait: float = 0, log_id: str | None = None
    ) -> EventPage:
        timeout = self._client.timeout + wait
        return await self._client.get(
            "/v1/legal-messages",
            EventPage,
            after=after,
            wait=wait,
            log_id=log_id,
            format="json",
            timeout=timeout,
        )

    async def documentation_tasks(self, *, include_done: bool = False) -> list[DocumentationTask]:
        return (await self._client.get("/v1/documentation", Items[DocumentationTask], all=include_done)).items

    async def documentation(self, stop: int) -> Documentation:
        return await self._client.get(f"/v1/documentation/{stop}", Documentation)

    async def documentation_page(self, stop: int) -> bytes:
        return (
            await self._client.request("GET", f"/v1/documentation/{stop}", query={"format": "html"})
        ).content

    async def daily_report(self, day: date | None = None, member: str | None = None) -> DailyReport:
        return await self._client.get(
            "/v1/reports/daily", DailyReport, day=day, member=member, timeout=REPORT_TIMEOUT_SECONDS
        )

    async def daily_report_file(
        self, format: ReportFormat, day: date | None = None, member: str | None = None
    ) -> bytes:
        query = {"format": format, "day": day, "member": member}
        response = await self._client.request(
            "GET", "/v1/reports/daily", query=query, timeout=REPORT_TIMEOUT_SECONDS
        )
        return response.content

    async def handover(self) -> Handover:
        return await self._client.get("/v1/handover", Handover)
