"""Cell values as text: ids, headings, and how a message quotes them."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlrla.inputs.tables.cells import SPACES, UNCALCULATED, is_blank
from xlrla.inputs.tables.units import is_unit, split_unit

_ERROR = re.compile(r"#(N/[ABD]|NV|Н/Д|GETTING_DATA|[¡¿]?[^\W\d][\w/.]*[!?])|Err:\d{3}")
_BRACKETS = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_NO_CHARACTER = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_WHOLE = re.compile(r"(-?\d+)[.,]0{1,2}|(-?\d+)\.0{4,}")
_OPPOSITES = (("min", "max"), ("cost", "risk"), ("latitude", "longitude"))
_DATES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_SWITCH = {
    **dict.fromkeys(("yes", "y", "true", "1", "on", "ja", "wahr", "oui", "vrai", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "nein", "falsch", "non", "faux", "否"), False),
}


def label(value: Any) -> str:
    """The number 101 and the text " 101" are both "101"; the text "007" stays as it is."""
    if isinstance(value, str):
        if not value or (value.isascii() and value.isalnum()):
            return str(value)
        words = _NO_CHARACTER.sub("\ufffd", unicodedata.normalize("NFC", value.strip(SPACES)))
        return " ".join(_CONTROL.sub(" ", words).split())
    if type(value) is float and value.is_integer():
        return str(int(value))
    if value is UNCALCULATED or is_blank(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float | np.floating | Decimal):
        return f"{float(value):.15g}" if abs(float(value)) < 1e15 else f"{value:.0f}"
    return label(str(value))


def key(value: Any) -> str:
    """A heading without its case, spacing, punctuation and unit in brackets."""
    return letters(_BRACKETS.sub("", label(value)))


def letters(name: str) -> str:
    """For files, sheets and ranges, where "Settings (old)" is not Settings."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def unit_of(heading: Any) -> str:
    """What stands in a heading's brackets, or follows its name as in "Rent in kEUR"."""
    text = label(heading)
    _, trailing = split_unit(_BRACKETS.sub("", text).strip())
    unit = " ".join([trailing, *_BRACKETS.findall(text)]).strip()
    return unit or ("%" if "%" in text else "")


def bare_key(heading: Any, *, strictly: bool = False) -> str:
    """As `key`, less a unit with no brackets. Strictly, "in 2024" is no unit."""
    name, unit = split_unit(_BRACKETS.sub("", label(heading)).strip())
    return key(heading) if strictly and not is_unit(unit) else letters(name)


def switch(value: Any) -> bool | None:
    return _SWITCH.get(label(value).casefold())


def is_number(value: Any) -> bool:
    if type(value) is float:  # Most cells are, and asking Real is slow.
        return True
    return isinstance(value, Real | Decimal) and not isinstance(value, (bool, *_DATES))


def is_date(value: Any) -> bool:
    return isinstance(value, _DATES)


def quoted(value: Any) -> str:
    text = label(value)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return text if is_number(value) else f'"{text}"'


def unreadable(value: Any) -> str | None:
    """Why a cell can be neither a label nor a number, with the remedy."""
    if value is UNCALCULATED:
        return (
            "This formula has no stored value. "
            "Open the workbook in Excel and save it, so that its formulas are calculated."
        )
    if isinstance(value, str):
        if value[:1] in "#E" and _ERROR.fullmatch(value.strip()):
            return f"The cell shows the error {value.strip()}. Mend its formula, or type its value."
    elif isinstance(value, _DATES):
        return (
            f"{quoted(value)} is a date or a time: Excel makes one of entries such as 1-2 or 1.5. "
            "Format the cell as Text for a label or as General for a number, and type it again."
        )
    return None


def nearest(text: str, choices: Iterable[str], likeness: float = 0.6) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    bare = text.casefold().lstrip("0")
    same = [choice for own, choice in folded.items() if own.lstrip("0") == bare]
    if same:
        return same[0]
    # Comparing is slow, and a road network has many thousands of names.
    alike = [own for own in folded if own[:1] == bare[:1]] if len(folded) > 300 else list(folded)
    close = difflib.get_close_matches(text.casefold()[:100], alike[:300], 3, likeness)
    return next((folded[own] for own in close if not _are_opposed(text.casefold(), own)), None)


def _are_opposed(one: str, other: str) -> bool:
    """min_distance is much like max_distance, and must not be offered in its place."""
    return any(
        a in one and b not in one and b in other and a not in other
        for pair in _OPPOSITES
        for a, b in (pair, pair[::-1])
    )


def suggestion(text: str, choices: Iterable[str]) -> str:
    match = nearest(unicodedata.normalize("NFKC", text), choices, 0.5)
    return f' Did you mean "{match}"?' if match else ""


def loosely(text: str) -> str:
    """An id without its case, and without the .0 that programs add to whole numbers."""
    whole = text.endswith("0") and _WHOLE.fullmatch(text)
    return whole[1] or whole[2] if whole else text.casefold()


class Ids:
    """Finds an id's position: as it is written, or else loosely if only one fits."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.ids = ids
        self.exact = {own: n for n, own in reversed(list(enumerate(ids))) if own}
        self.folded: dict[str, int] = {}
        for own, n in self.exact.items():
            self.folded[loosely(own)] = -1 if loosely(own) in self.folded else n

    def find(self, text: str) -> int:
        """-1 for none. CSV files guard an id such as =1+1 with an apostrophe."""
        if text in self.exact:
            return self.exact[text]
        return self.exact.get(text.removeprefix("'"), self.folded.get(loosely(text), -1))

    def missing(self, found: Collection[int]) -> list[str]:
        """The ids that a matrix lacks, if it has those at these positions."""
        return [own for own, at in self.exact.items() if at not in found]

    def count(self, texts: Iterable[str]) -> int:
        return len({self.find(text) for text in texts} - {-1})
