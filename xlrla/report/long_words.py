"""Lets a word that is wider than its column be split, so that it cannot run off the page.

CSS alone will not do: plutoprint sizes a column by its longest word whatever the style says,
and its overflow-wrap splits short words too.
"""

import re

_NOT_PROSE = r"<(svg|style|script|title|textarea)\b.*?</\1>|<[^>]*>"
# Chinese and its like break anywhere, and any word breaks at a hyphen.
_LONG_WORD = re.compile(rf"(?ais){_NOT_PROSE}|(?P<word>[^<\s\u2e80-\ud7ff-]{{18,}})")
_PIECE = re.compile(r"(?:&#?\w+;|.){1,9}")


def with_breakable_words(html: str) -> str:
    return _LONG_WORD.sub(_breakable, html)


def _breakable(match: re.Match[str]) -> str:
    """In a box of its own, which moves to the next line whole before it is split."""
    if not match["word"]:
        return match[0]
    return f'<span class="long">{"<wbr>".join(_PIECE.findall(match[0]))}</span>'
