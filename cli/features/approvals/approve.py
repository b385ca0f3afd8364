from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, ProfileOption, UrlOption, call, report


def approve(
    id: str,
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Approve a colleague's request. `riskdesk requests ID` shows what it would do."""
    report(call(profile, url, lambda client: client.approve(id, key=key)), format)
