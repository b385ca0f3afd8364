"""A printable page in one file. It is built as a tree, so no text can become markup."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from domain.arp.views import LimitView
from domain.money import money
from formats.safe_xml import printable

DISCLAIMER = "The layout is Riskdesk's own. Riskdesk is neither connected to nor endorsed by Eurex."

_STYLE = """
body { font: 10.5pt/1.4 system-ui, sans-serif; color: #111; background: #fff;
       max-width: 64em; margin: 2em auto; padding: 0 1.5em; }
h1 { font-size: 1.6em; margin: 0 0 .6em; }
h2 { font-size: 1.15em; margin: 1.5em 0 .4em; border-bottom: 1.5px solid; break-after: avoid; }
p, dd, td { white-space: pre-wrap; }
p, dd, .wide { overflow-wrap: anywhere; }
p { margin: .4em 0; }
dl { display: grid; grid-template-columns: 11em 1fr; gap: .2em 1em; margin: .4em 0; }
dt, .note { color: #555; }
dd { margin: 0; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: .25em 1em .25em 0; border-bottom: 1px solid #ddd; }
th, td:not(.wide) { white-space: nowrap; }
tr { break-inside: avoid; }
.number { text-align: right; }
.wide { width: 100%; }
.banner { border: 2px solid #b00020; color: #b00020; font-weight: bold; padding: .4em .8em; margin: 1em 0; }
.signature { margin-top: 4.5em; width: 24em; border-top: 1px solid; }
.signature, .footer { break-before: avoid; }
.footer { margin-top: 2.5em; font-size: .85em; color: #555; }
@page { size: A4; margin: 16mm;
        @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print { body { margin: 0; padding: 0; max-width: none; font-size: 9.5pt; } }
"""
_NOTHING_LOADS = {
    "http-equiv": "Content-Security-Policy",
    "content": "default-src 'none'; style-src 'unsafe-inline'",
}


def _add(parent: Element, tag: str, text: str, style: str = "") -> None:
    SubElement(parent, tag, {"class": style} if style else {}).text = text


class Page:
    def __init__(self, title: str) -> None:
        self._root = Element("html", lang="en")
        head = SubElement(self._root, "head")
        SubElement(head, "meta", charset="utf-8")
        SubElement(head, "meta", _NOTHING_LOADS)
        SubElement(head, "meta", name="viewport", content="width=device-width")
        _add(head, "title", title)
        _add(head, "style", _STYLE)
        self._body = SubElement(self._root, "body")
        _add(self._body, "h1", title)

    def heading(self, text: str) -> None:
        _add(self._body, "h2", text)

    def paragraph(self, text: str, style: str = "") -> None:
        _add(self._body, "p", text, style)

    def facts(self, facts: Mapping[str, str]) -> None:
        holder = SubElement(self._body, "dl")
        for name, value in facts.items():
            _add(holder, "dt", name)
            _add(holder, "dd", value)

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        numbers: Collection[str] = (),
        wide: str = "",
    ) -> None:
        """`numbers` names the right-aligned columns, and `wide` the one that takes the room left."""
        styles = ["number" if name in numbers else "wide" if name == wide else "" for name in header]
        table = SubElement(self._body, "table")
        for part, tag, lines in (("thead", "th", [header]), ("tbody", "td", rows)):
            holder = SubElement(table, part)
            for line in lines:
                row = SubElement(holder, "tr")
                row.tail = "\n"
                for cell, style in zip(line, styles, strict=True):
                    _add(row, tag, cell, style)

    def limits(self, limits: Sequence[LimitView]) -> None:
        if not limits:
            self.paragraph("No ARP limit was set.", "note")
            return
        header = ["Member", "Set by", "Limit", "Amount", "On breach", "State"]
        self.table(header, map(_limit_row, limits), numbers=["Amount"])

    def finish(self, footer: str) -> str:
        self.paragraph(f"{footer} {DISCLAIMER}", "footer")
        return f"<!DOCTYPE html>\n{printable(tostring(self._root, encoding='unicode', method='html'))}\n"


def _limit_row(limit: LimitView) -> list[str]:
    effect = {1: "alert", 2: f"slow by {limit.delay_ms:,} ms", 3: "halt"}[limit.level]
    return [
        limit.member,
        limit.maintainer,
        f"{limit.risk_type} level {limit.level}",
        money(limit.amount, limit.currency),
        effect + (", delete orders" if limit.delete_orders else ""),
        "BREACHED" if limit.breached else "not breached",
    ]
