"""What a header says: `Max. Trader Qty (lots)` is a few words and a unit."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from formats.tables.columns import Column, squeeze
from formats.tables.numbers import COUNTS, NUMBERS, WHOLE

Words = frozenset[str]

# Both a header and a column's own names are put into the words on the left.
_SPELLINGS = {
    "account": "acct acc accnt",
    "amount": "amt",
    "clearer": "cm gcm",
    "currency": "ccy cur curr crncy",
    "group": "grp",
    "initial": "init",
    "initial margin": "im",
    "level": "lvl",
    "limit": "lim lmt",
    "liquidating": "liq liquidation",
    "margin": "mgn mrgn",
    "max": "maximum",
    "member": "mbr mem memb participant ncm client",
    "min": "minimum",
    "ms": "msec millis milliseconds",
    "option": "opt",
    "position": "pos posn",
    "premium": "prem",
    "price": "px prc",
    "product": "prod",
    "quantity": "qty",
    "seconds": "sec secs",
    "settlement": "settle sett",
    "total": "tot",
    "total margin": "tmr",
    "trader": "user usr trdr",
    "transactions": "tx txn txns trans",
    "variation": "var",
    "variation margin": "vm",
    "volume": "vol",
}
_SPELLED_OUT = {short: words.split() for words, shorts in _SPELLINGS.items() for short in shorts.split()}

_FILLERS = frozenset({"the", "of", "in", "for", "optional", "required"})
_FILLERS_OF_NAMES = frozenset({"id", "code", "no", "nr", "number", "key", "flag"})
_FILLERS_OF_NUMBERS = frozenset({"amount", "value", "requirement", "req", "current"})
_FILLERS_OF_COUNTS = frozenset({"lots", "contracts", "number", "no"})
_FILLERS_OF_LIMITS = frozenset({"max", "limit"})
# On their own these say too little to resemble a column.
_VAGUE = frozenset({"at", "by", "id", "max", "min", "ms", "name"})

_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP", "¥": "JPY"}
_CODES = (
    "AUD BRL CAD CHF CNH CNY CZK DKK EUR GBP GBX HKD HUF ILS INR JPY KRW MXN NOK NZD PLN SEK SGD TRY USD ZAR"
)
_CURRENCIES = {code.lower(): code for code in _CODES.split()} | {"euro": "EUR", "euros": "EUR"}
_SCALE = re.compile(
    rf"(?<![a-z0-9])(k|m|mm|mn|mio|mln|bn|tsd|bps?|000s?|(thousand|million|billion|cent)s?|percent|pct"
    rf"|[kmt]({'|'.join(_CURRENCIES)})|({'|'.join(_CURRENCIES)})(k|m|mn|bn))(?![a-z0-9])|%"
)
# In a title, where a lone `k` or `m` could be anything.
_SCALED_AMOUNTS = re.compile(
    rf"\bin (thousands|millions|billions|mio|tsd)\b|['’]000s?\b(?<!\d.000)|\b[kmt](eur|usd|chf|gbp)\b"
    rf"|(\b({'|'.join(_CURRENCIES)})|[€$£]) ?(k|m|mn|mio|bn|thousands?|millions?)\b",
    re.IGNORECASE,
)
_SAME_SCALE = {"pct": "%", "percent": "%", "bps": "bp"}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_HINT = re.compile(r"\W*(y(es)?\W+no?|true\W+false|[ymd]{2,4}([-./][ymd]{2,4}){2})\W*", re.IGNORECASE)
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_LONGEST = 80


class Title(NamedTuple):
    """A header cell, taken apart."""

    words: Words
    currency: str | None = None
    # `k`, `million`, `%`: the numbers below are not plain amounts.
    scale: str | None = None
    # The words that are not in brackets.
    main_words: Words = frozenset()


@lru_cache(maxsize=4_096)
def title_of(text: str) -> Title:
    if len(text) > _LONGEST:
        return Title(frozenset())
    text = unicodedata.normalize("NFKC", text)
    text = _BRACKETS.sub(lambda found: "" if _HINT.fullmatch(found[0]) else found[0], text)
    for sign, code in _SIGNS.items():
        text = text.replace(sign, f" {code} ")
    text = re.sub(r"clearing\W*member", "clearer", _WORD_START.sub(" ", text).casefold().replace("_", " "))
    scale = _SCALE.search(text)
    found = re.findall(r"\w+", _SCALE.sub(" ", text))
    currencies = [word for word in found if word in _CURRENCIES]
    if len(currencies) == 1:
        found.remove(currencies[0])
    main = re.findall(r"\w+", _BRACKETS.sub(" ", text))
    return Title(
        _spelled_out(found),
        _CURRENCIES[currencies[0]] if len(currencies) == 1 else None,
        scale and _SAME_SCALE.get(scale[0], scale[0]),
        _spelled_out(main),
    )


def _spelled_out(words: list[str]) -> Words:
    return frozenset(each for word in words for each in _SPELLED_OUT.get(word, [word])) - _FILLERS


def scale_in(text: str) -> str | None:
    """The words with which a line above the header says that amounts are not written out."""
    found = _SCALED_AMOUNTS.search(text)
    return found and found[0]


class Names:
    """The ways in which a header may name one column."""

    def __init__(self, column: Column, among: Sequence[Column]) -> None:
        self.column = column
        self.exact = [squeeze(name) for name in (column.name, *column.aliases)]
        self._words = [title_of(name).words for name in (column.name, *column.aliases)]
        self._other_columns = [title_of(other.name).words for other in among if other is not column]
        # Some columns are meant to be in percent.
        self.scale = title_of(column.name).scale
        self._fillers = _FILLERS_OF_NUMBERS if column.kind in NUMBERS else _FILLERS_OF_NAMES
        if column.kind in COUNTS:
            self._fillers |= _FILLERS_OF_COUNTS
        # `Max Total Margin` is no total margin, but the files that hold counts are files of limits.
        if column.kind is WHOLE or self._words[0] & _FILLERS_OF_LIMITS:
            self._fillers |= _FILLERS_OF_LIMITS

    def are(self, title: Title) -> bool:
        """Whether the header has the words of one of the names, and beyond those only fillers."""
        return any(
            self._needed(words) <= title.words <= words | self._fillers
            for words in self._words
            if words - {"max"}
        )

    def _needed(self, words: Words) -> Words:
        """`Lots` is `max_lots`, but `Long` is not `max_long` where there is a `delta_long` too."""
        rest = words - {"max"}
        return words if any(rest <= other for other in self._other_columns) else rest

    def resemble(self, title: Title) -> bool:
        """Whether the header is a name with words added, with words missing, or misspelt."""
        given, own = title.words - self._fillers, self._words[0]
        if not given - _VAGUE:
            return False
        if given < own or self.are(Title(title.main_words)):
            return True
        # `Trader Name` resembles `trader`, but `Last changed by trader` does not.
        if own - {"max"} <= title.words and not own <= _VAGUE and (len(own) > 1 or len(given - own) == 1):
            return True
        return any(_is_misspelt(given - words, words - title.words - {"max"}) for words in self._words)


def _is_misspelt(extra: Words, lacking: Words) -> bool:
    one, other = "".join(sorted(extra)), "".join(sorted(lacking))
    return min(len(one), len(other)) > 3 and SequenceMatcher(None, one, other).ratio() >= 0.8
