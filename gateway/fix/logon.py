"""What a Logon holds, and whether one is good."""

import hmac

from gateway.fix import msg_type, tag
from gateway.fix.clock import read_timestamp
from gateway.fix.message import BEGIN_STRING, Message, pack
from gateway.fix.session import Session
from gateway.fix.settings import SessionSettings
from gateway.fix.validation import problem_of

WRONG_PASSWORD = "its Logon has a wrong user name or password"


def logon_content(settings: SessionSettings, heartbeat_seconds: int, reset: bool) -> str:
    content = pack(
        {
            tag.ENCRYPT_METHOD: 0,
            tag.HEART_BT_INT: heartbeat_seconds,
            tag.RESET_SEQ_NUM_FLAG: "Y" if reset else None,
        }
    )
    if settings.initiator:
        content += pack({tag.USERNAME: settings.username, tag.PASSWORD: settings.password})
    return content


def refusal_of(message: Message, session: Session) -> str | None:
    """Why this cannot open the session. It is for our log: a stranger is told nothing."""
    settings, engine = session.settings, session.engine
    if message.type == msg_type.LOGOUT and settings.initiator:
        return f"it refused the Logon: {message.text('no reason was given')}"
    if message.type != msg_type.LOGON:
        return "its first message is not a Logon"
    if message[tag.BEGIN_STRING] != BEGIN_STRING or message.number(tag.MSG_SEQ_NUM) is None:
        return f"its Logon is not {BEGIN_STRING}"
    if problem := problem_of(message, settings.dictionary):
        return f"its Logon is invalid. {problem}"
    if (message[tag.SENDER_COMP_ID], message[tag.TARGET_COMP_ID]) != (session.peer, settings.comp_id):
        return "its Logon has other CompIDs"
    if not settings.initiator and not (
        _matches(message.get(tag.USERNAME, ""), settings.username)
        & _matches(message.get(tag.PASSWORD, ""), settings.password)
    ):
        return WRONG_PASSWORD
    if message.get(tag.ENCRYPT_METHOD, "0") != "0":
        return "its Logon asks for an EncryptMethod other than 0"
    allowed = engine.limits.clock_difference_seconds
    if abs((read_timestamp(message[tag.SENDING_TIME]) or 0) - engine.clock.now()) > allowed:
        return f"its clock is more than {allowed:.0f} seconds from ours"
    return None


def _matches(given: str, wanted: str | None) -> bool:
    return wanted is None or hmac.compare_digest(given.encode(), wanted.encode())
