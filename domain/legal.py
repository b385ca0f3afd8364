"""Legal messages, in English and German."""

from collections.abc import Mapping
from string import Template
from typing import Any, NamedTuple

from domain.errors import Invalid
from domain.events import EventDraft, Severity


class Wording(NamedTuple):
    en: str
    de: str


LegalTexts = Mapping[str, Wording]

_HALTED = Wording(
    "Trading and clearing are halted for $member, and its open orders and quotes have been deleted.",
    "Handel und Clearing sind für $member ausgesetzt; offene Aufträge und Quotes wurden gelöscht.",
)
_RESUMED = Wording(
    "$member may trade and clear again. Deleted orders and quotes are not restored.",
    "$member darf wieder am Handel und Clearing teilnehmen. Gelöschte Aufträge und Quotes bleiben gelöscht.",
)


def _because(en: str, de: str, effect: Wording) -> Wording:
    return Wording(f"{en} {effect.en}", f"{de} {effect.de}")


DEFAULT_TEXTS: LegalTexts = {
    "breach": _because(
        "$member exceeded a level-3 risk limit at $time.",
        "$member hat am $time ein Risikolimit der Stufe 3 überschritten.",
        _HALTED,
    ),
    "clearer_breach": _because(
        "$clearer, the clearing member of $member, exceeded a level-3 risk limit at $time.",
        "$clearer, das Clearing-Mitglied von $member, hat am $time ein Risikolimit der Stufe 3 verletzt.",
        _HALTED,
    ),
    "breach_released": _because(
        "The level-3 breach that halted $member was released at $time.",
        "Die Limitverletzung der Stufe 3, die $member gesperrt hat, wurde am $time freigegeben.",
        _RESUMED,
    ),
    "stop": _because("$member was stopped at $time.", "$member wurde am $time gestoppt.", _HALTED),
    "clearer_stop": _because(
        "$clearer, the clearing member of $member, was stopped at $time.",
        "$clearer, das Clearing-Mitglied von $member, wurde am $time gestoppt.",
        _HALTED,
    ),
    "stop_released": _because(
        "The stop that halted $member was released at $time.",
        "Der Stopp, der $member gesperrt hat, wurde am $time aufgehoben.",
        _RESUMED,
    ),
    "joined_halted_clearer": _because(
        "Since $time, $member clears through $clearer, which is halted.",
        "Seit $time ist $clearer das Clearing-Mitglied von $member; $clearer ist gesperrt.",
        _HALTED,
    ),
    "left_clearer": _because(
        "Since $time, $member clears through $clearer. The halt under its former clearing member has ended.",
        "Seit $time ist $clearer das Clearing-Mitglied von $member. Die bisherige Sperre ist damit beendet.",
        _RESUMED,
    ),
    "pretrade_block": Wording(
        "$member exceeded a pre-trade limit at $time. "
        "Entering and modifying orders and quotes in $product, account $account, is blocked.",
        "$member hat am $time ein Vorhandelslimit überschritten. "
        "Eingabe und Änderung von Aufträgen und Quotes in $product, Konto $account, sind gesperrt.",
    ),
}


def legal_message(
    texts: LegalTexts, reason: str, *, recipient: str, tid: str, clearer: str | None, time: str, **facts: str
) -> EventDraft:
    """`tid` is the member that the message is about, and `clearer` that member's CM."""
    values = {"member": tid, "clearer": clearer or tid, "time": time, **facts}
    en, de = (Template(text).substitute(values) for text in texts[reason])
    return EventDraft(
        type="legal_message",
        text=f"To {recipient}: {en}",
        severity=Severity.INFO,
        member=tid,
        recipient=recipient,
        tid=tid,
        detail={"reason": reason, "en": en, "de": de, **facts},
        audience=(recipient, clearer) if clearer else (recipient,),
    )


def with_own_texts(own: Mapping[str, Any]) -> LegalTexts:
    """The default texts with some replaced. A bad text fails at start-up rather than during a stop."""
    texts = dict(DEFAULT_TEXTS)
    for reason, wording in own.items():
        if reason not in DEFAULT_TEXTS:
            raise Invalid("legal_texts", f"[{reason}] is none of {', '.join(DEFAULT_TEXTS)}")
        if not isinstance(wording, dict) or set(wording) != {"en", "de"}:
            raise Invalid("legal_texts", f"[{reason}] must have exactly `en` and `de`")
        known = {"member", "clearer", "time", *Template(DEFAULT_TEXTS[reason].en).get_identifiers()}
        for language, text in wording.items():
            template = Template(text) if isinstance(text, str) and text.strip() else None
            if template is None or not template.is_valid() or set(template.get_identifiers()) - known:
                names = ", ".join(f"${name}" for name in sorted(known))
                raise Invalid("legal_texts", f"[{reason}] {language} must be text, using only {names}")
        texts[reason] = Wording(**wording)
    return texts
