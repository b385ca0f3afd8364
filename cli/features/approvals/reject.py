from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, ProfileOption, UrlOption, call, report


def reject(
    id: str,
    reason: str | None = None,
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Reject a colleague's request."""
    report(call(profile, url, lambda client: client.reject(id, reason=reason, key=key)), format)
