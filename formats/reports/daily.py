"""The daily risk event report as XML, CSV and HTML."""

import json
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from io import StringIO
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from domain.arp.views import LimitView
from domain.calendar import FRANKFURT, wall_clock
from domain.events import Event
from domain.money import counted
from domain.reports import DailyReport
from formats.reports.page import DISCLAIMER, Page
from formats.safe_xml import printable, serialise
from formats.tables import write_table

MODEL = "It covers the ground of Eurex's report TT130."
NOTE = f"{MODEL} {DISCLAIMER}"

_LIMIT_KEY = ("member", "maintainer", "risk_type", "level")
_LIMIT_VALUES = ("amount", "currency", "delay_ms", "delete_orders", "breached")
CSV_COLUMNS = (
    *("section", "seq", "at", "type", "member", "text", "requester", "confirmer", "reason"),
    *("maintainer", "risk_type", "level", "product", "account", "amount", "value", "currency"),
    *("before", "after", "hash"),
)


def as_xml(report: DailyReport) -> str:
    about = report.model_dump(include={"day", "view", "created_at", "created_by", "final"})
    root = Element("RiskEventReport", _attributes(about))
    SubElement(root, "Note").text = NOTE
    SubElement(root, "AuditHead", seq=str(report.head_seq), hash=report.head_hash)
    for section in report.sections:
        holder = SubElement(root, "Section", name=section.name, title=section.title)
        for event in section.events:
            entry = SubElement(holder, "Event", _attributes(_stamp(event)))
            SubElement(entry, "Text").text = event.text
            for tag, facts in (("Before", event.before), ("After", event.after), ("Detail", event.detail)):
                if facts:
                    SubElement(entry, tag, _attributes(facts))
    limits = SubElement(root, "Limits")
    for limit in report.limits:
        SubElement(limits, "Limit", _attributes(_limit_facts(limit)))
    return serialise(root)


def as_csv(report: DailyReport) -> str:
    stream = StringIO()
    write_table(stream, CSV_COLUMNS, ([row.get(name) for name in CSV_COLUMNS] for row in _csv_rows(report)))
    # Without the mark, Excel reads UTF-8 as a legacy code page.
    return "\ufeff" + printable(stream.getvalue())


def _csv_rows(report: DailyReport) -> Iterator[dict[str, Any]]:
    state = "" if report.final else ", provisional"
    about = f"Daily risk event report for {report.day} in the view of {report.view}{state}. {NOTE}"
    yield {"section": "report", "at": _text(report.created_at), "text": about, "requester": report.created_by}
    yield {"section": "audit_head", "seq": report.head_seq, "hash": report.head_hash}
    for section in report.sections:
        for event in section.events:
            facts = (event.before or {}) | (event.after or {}) | event.detail
            own = {"section": section.name, "at": _text(event.at), "text": event.text}
            yield facts | _stamp(event) | own | {"before": _pairs(event.before), "after": _pairs(event.after)}
    for limit in report.limits:
        facts = _limit_facts(limit)
        yield facts | {"section": "limits", "after": _pairs(facts)}


def as_html(report: DailyReport) -> str:
    page = Page(f"Daily risk event report, {report.day:%A} {report.day}")
    if not report.final:
        page.paragraph(
            f"PROVISIONAL. The day is not over: this is up to {wall_clock(report.created_at)}.", "banner"
        )
    page.facts(
        {
            "View of": report.view,
            "Period": "00:00 to 24:00, Frankfurt time",
            "Audit chain head": f"event {report.head_seq}\n{report.head_hash}",
        }
    )
    header = ["No.", "Time", "Member", "What happened", "Requester", "Confirmer"]
    for section in report.sections:
        page.heading(f"{section.title} ({len(section.events):,})")
        if section.events:
            page.table(header, map(_html_row, section.events), numbers=["No."], wide="What happened")
        else:
            page.paragraph("None.", "note")
    when = "at the end of the day" if report.final else "now"
    page.heading(f"{counted(len(report.limits), 'ARP limit')} in force {when}")
    page.limits(report.limits)
    made = f"Made {wall_clock(report.created_at)} by {report.created_by}."
    return page.finish(f"{made} {MODEL}")


def _html_row(event: Event) -> list[str]:
    time = f"{event.at.astimezone(FRANKFURT):%H:%M:%S}"
    requester, confirmer = event.user or "system", event.approved_by or "–"
    return [str(event.seq), time, event.member or "", event.text, requester, confirmer]


def _stamp(event: Event) -> dict[str, Any]:
    people = {"requester": event.user, "confirmer": event.approved_by}
    return {"seq": event.seq, "at": event.at, "type": event.type, "member": event.member} | people


def _limit_facts(limit: LimitView) -> dict[str, Any]:
    return limit.model_dump(mode="json", include={*_LIMIT_KEY, *_LIMIT_VALUES})


def _attributes(facts: Mapping[str, Any]) -> dict[str, str]:
    """What is not set is left out, and so are order IDs, of which one event may have any number."""
    return {name: _text(value) for name, value in facts.items() if value is not None and name != "order_ids"}


def _pairs(facts: Mapping[str, Any] | None) -> str:
    return " ".join(f"{name}={value}" for name, value in _attributes(facts or {}).items())


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.astimezone(FRANKFURT).isoformat(timespec="milliseconds")
    return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | list | dict) else str(value)


WRITERS: Mapping[str, Callable[[DailyReport], str]] = {"xml": as_xml, "csv": as_csv, "html": as_html}
