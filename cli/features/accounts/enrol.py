import sys

from api_client import Client
from cli.shared.output import say
from cli.shared.remote import ProfileOption, UrlOption, ask, ask_password, call


def enrol(profile: ProfileOption = None, url: UrlOption = None) -> None:
    """Enrol an authenticator app as your second factor, which ends your other logins."""
    password = ask_password("Password")
    call(profile, url, lambda client: enrol_app(client, password))


async def enrol_app(client: Client, password: str) -> None:
    import segno

    enrolment = await client.start_enrolment(password)
    if sys.stderr.isatty():
        say("Scan this with an authenticator app:")
        # Without Unicode, each module takes two spaces in place of half a block.
        is_unicode = (sys.stderr.encoding or "").lower().startswith("utf")
        segno.make_qr(enrolment.uri, error="L").terminal(sys.stderr, compact=is_unicode, border=2)
    say(f"The key, for typing into the app: {enrolment.key_in_groups}")
    await client.finish_enrolment(ask("The code that the app shows"))
    say("The second factor is enrolled. From now on a login asks for its code.")
