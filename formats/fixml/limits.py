"""ARP limits as `PtyRiskLmtRpt`."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement

from domain.arp.figures import RiskType
from domain.arp.views import LimitView, MemberView
from domain.limit_import import LimitEntry
from formats.fixml import document
from formats.fixml.document import PartyRole
from formats.safe_xml import Node, serialise
from formats.tables.problems import bad_file, quoted

RISK_TYPES = {"4001": RiskType.TMR, "4002": RiskType.CULI, "4003": RiskType.CASH, "4004": RiskType.NDM}
# Eurex's warning, throttle and reject.
LEVELS = {"4": 1, "0": 2, "2": 3}

_VALID_REQUEST, _NO_DATA_FOUND = "0", "2"


def write_limits(members: Iterable[MemberView], now: datetime) -> str:
    """One `PtyRiskLmt` for each member and maintainer. The format has no place for delay or delete flag."""
    root = document.envelope()
    report = SubElement(root, "PtyRiskLmtRpt", RptID=f"{now:%Y%m%d%H%M%S%f}", TxnTm=document.timestamp(now))
    for member in members:
        ordered = sorted(member.limits, key=lambda limit: (limit.maintainer, limit.level))
        for maintainer, limits in groupby(ordered, key=lambda limit: limit.maintainer):
            report.append(_party_limits(member, maintainer, list(limits)))
    report.set("ReqRslt", _VALID_REQUEST if len(report) else _NO_DATA_FOUND)
    return serialise(root)


def _party_limits(member: MemberView, maintainer: str, limits: list[LimitView]) -> Element:
    holder = Element("PtyRiskLmt")
    for role, party in zip(PartyRole, (member.clearer or member.id, member.id, maintainer), strict=True):
        SubElement(holder, "PtyDetl", ID=party, R=role.value, Src="D")
    risks = SubElement(holder, "RiskLmt")
    actions = {level: action for action, level in LEVELS.items()}
    for code, risk_type in RISK_TYPES.items():
        if levels := [limit for limit in limits if limit.risk_type == risk_type]:
            value = member.values.get(risk_type)
            utilisation = "0" if value is None else f"{value:f}"
            risk = SubElement(risks, "RiskLmtTyp", Typ=code, UtilztnAmt=utilisation, Ccy=member.currency)
            for limit in levels:
                SubElement(risk, "WarnLvl", Actn=actions[limit.level], Amt=str(int(limit.amount)))
    return holder


def read_limits(file: str, data: bytes, by_clearer: bool = False) -> list[LimitEntry]:
    reports = document.read_messages(file, data, "PtyRiskLmtRpt")
    if not reports:
        raise bad_file(file, "holds no PtyRiskLmtRpt")
    role = PartyRole.CLEARER if by_clearer else PartyRole.MAINTAINER
    holders = (holder for report in reports for holder in report.all("PtyRiskLmt"))
    return [entry for holder in holders for entry in _entries(holder, role)]


def _entries(holder: Node, maintainers_role: PartyRole) -> Iterator[LimitEntry]:
    member = document.party_id(holder, "PtyDetl", PartyRole.MEMBER)
    maintainer = document.party_id(holder, "PtyDetl", maintainers_role)
    for group in holder.all("RiskLmt"):
        if group.all("InstrmtScope"):
            raise group.error("is for certain instruments only, so it is not an ARP limit")
        for risk in group.all("RiskLmtTyp"):
            if risk.require("Typ") not in RISK_TYPES:
                raise risk.error(f"Typ {quoted(risk.get('Typ'))} is not one of {', '.join(RISK_TYPES)}")
            if risk.get("Amt"):
                raise risk.error("has an Amt of its own, which belongs to no level: put it in a WarnLvl")
            for level in risk.all("WarnLvl"):
                if level.require("Actn") not in LEVELS:
                    raise level.error(f"Actn {quoted(level.get('Actn'))} is not one of {', '.join(LEVELS)}")
                # Eurex sends 0 for a level that is not set.
                if amount := document.amount(level):
                    yield LimitEntry(
                        maintainer=maintainer,
                        member=member,
                        risk_type=RISK_TYPES[risk.get("Typ")],
                        level=LEVELS[level.get("Actn")],
                        amount=amount,
                        currency=document.currency(risk),
                        place=level.place,
                    )
