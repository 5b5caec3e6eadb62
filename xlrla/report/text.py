"""Numbers and the user's words, made to fit a page. Widths are in ems."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from markupsafe import Markup

from xlrla.model import wording

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def number(value: float, decimals: int = 2) -> str:
    """At most 15 characters, so that a row of huge numbers still fits."""
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    return wording.number(value, decimals if abs(value) < 1e9 else 0)


def amount(value: float) -> str:
    """Every decimal of a planned amount, and four digits of an expected one that is tiny."""
    return wording.amount(value) if 1e-3 <= abs(value) < 1e12 else number(value, 0)


def rounded(value: float) -> str:
    """An average of amounts, whose decimals need not end."""
    return number(value).removesuffix(".00")


def distance(value: float | None) -> str:
    """To a tenth, which is as much as a driver wants."""
    return "" if value is None else number(value, 1)


def printable(words: str) -> str:
    """With a space for each control character, which would show as a box or end the page."""
    return _UNPRINTABLE.sub(" ", words)


def width(words: str) -> float:
    """On the generous side for Arial. No font is read, as only the reader's computer has it."""
    return sum(map(_letter_width, words))


def widest(texts: Iterable[str]) -> float:
    return max(map(width, set(texts)), default=0.0)


def shortened(words: str, room: float) -> str:
    """On one line. The middle gives way, as names often differ only at one end."""
    words = " ".join(printable(words).split())
    if width(words) <= room:
        return words
    half = (room - 1) / 2
    return f"{_start(words, half).rstrip()}…{_start(words[::-1], half)[::-1].lstrip()}"


def wrapped(words: str, room: float) -> str:
    """On at most two lines."""
    words = " ".join(printable(words).split())
    first = _start(words, room)
    if first == words:
        return words
    pause = max(first.rfind(" "), first.rfind("-"))
    if pause > len(first) / 3:
        first = first[: pause + 1]
    return f"{first.rstrip()}\n{shortened(words[len(first) :], room)}"


def css_string(words: str) -> Markup:
    return Markup('"{}"').format("".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in words))


def _start(words: str, room: float) -> str:
    for n, letter in enumerate(words):
        room -= _letter_width(letter)
        if room < 0:
            return words[:n]
    return words


@cache
def _letter_width(letter: str) -> float:
    if letter in " .,:;'ijlftI()":
        return 0.3
    if letter in "mwMW%@…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.73 if letter.isupper() else 0.57
