"""Keeps CSV text from opening as a formula, in a way that the reader undoes exactly."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]|'*[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
# How people make a spreadsheet keep the zeros of 000123.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def escape(text: str) -> str:
    if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text):
        return "'" + text
    return text


def unescape(text: str) -> str:
    if text.startswith("'") and _FORMULA.match(text, 1):
        return text[1:]
    if text.startswith("=") and (kept := _TEXT_FORMULA.fullmatch(text)):
        return kept[1]
    return text
