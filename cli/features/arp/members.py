from typing import Any

from cli.shared.options import AsOfOption, moment
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileOption, UrlOption, call
from domain.arp.views import MemberView

COLUMNS = ["id", "name", "clearer", "currency", "status", "delay_ms", "worst_limit", "utilisation", "why"]


def members(
    as_of: AsOfOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """List the members in your view, worst first."""
    then = moment(as_of)
    found = call(profile, url, lambda client: client.members(as_of=then))
    found.sort(key=lambda member: member.urgency, reverse=True)
    print_items(found if format == Format.JSON else map(_row, found), COLUMNS, format)


def _row(member: MemberView) -> dict[str, Any]:
    worst = member.worst_limit
    return vars(member) | {
        "worst_limit": worst and f"{worst.risk_type} level {worst.level}",
        "utilisation": worst and worst.utilisation,
        "why": "; ".join(cause.text for cause in member.causes + member.slowdowns) or None,
    }
