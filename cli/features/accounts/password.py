from cli.shared.output import say
from cli.shared.remote import ProfileOption, UrlOption, ask_new_password, ask_password, call


def password(profile: ProfileOption = None, url: UrlOption = None) -> None:
    """Change your password, which ends your other logins."""
    old, new = ask_password("Present password"), ask_new_password()
    call(profile, url, lambda client: client.change_password(old, new))
    say("The password is changed.")
