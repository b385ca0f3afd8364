"""A stop's documentation as a page to print and sign."""

from datetime import datetime

from domain.calendar import wall_clock
from domain.documentation import STATEMENT_TITLES, Documentation
from domain.money import money
from formats.reports.page import Page


def stop_page(record: Documentation, now: datetime) -> str:
    standing, statement = record.standing, record.statement
    page = Page(f"Documentation of the stop of {record.member}")
    if statement is None:
        page.paragraph(f"DRAFT. The facts are still to be added, by the end of {record.due_on}.", "banner")
    page.facts(record.summary())

    def written(field: str) -> None:
        page.heading(STATEMENT_TITLES[field])
        if statement and getattr(statement, field):
            page.paragraph(getattr(statement, field))
        elif field in ("facts", "obligation"):
            page.paragraph("Not stated yet.", "note")

    written("facts")
    written("obligation")
    written("positions")
    if standing.figures_at:
        page.paragraph(f"The last figures before the stop came at {wall_clock(standing.figures_at)}.", "note")
        values = [money(value, standing.currency) for value in standing.values.values()]
        page.table(list(standing.values), [values])
    else:
        page.paragraph("No figures had come.", "note")
    page.paragraph(f"Positions at the time of the stop: {standing.positions_in_words()}.")
    page.paragraph("ARP limits at the time of the stop:", "note")
    page.limits(standing.limits)
    written("orders")
    page.paragraph(record.deletion)
    if record.deleted_orders:
        page.paragraph(", ".join(record.deleted_orders), "note")
    page.paragraph(f"Place, date and signature for {record.clearer}", "signature")
    return page.finish(f"Printed {wall_clock(now)}. The stop is event {record.stop} of the log.")
