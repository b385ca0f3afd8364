from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, ProfileOption, UrlOption, call, report


def withdraw(
    id: str,
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Withdraw your own request."""
    report(call(profile, url, lambda client: client.withdraw(id, key=key)), format)
