"""Latitudes and longitudes as maps and GPS devices write them: 1.62° W, or 52°28'48"N."""

import math
import re
import unicodedata

_SIDES = {
    "latitude": {
        1: ("n", "north", "nord", "norte", "北纬", "北緯", "с.ш."),
        -1: ("s", "south", "süd", "sud", "sur", "sul", "南纬", "南緯", "ю.ш."),
    },
    # O is east in German and west in French, so it is neither here.
    "longitude": {
        1: ("e", "east", "ost", "est", "este", "leste", "东经", "東経", "東經", "в.д."),
        -1: ("w", "west", "ouest", "oeste", "ovest", "西经", "西経", "西經", "з.д."),
    },
}
_SIGNS = {
    axis: {word: sign for sign, words in sides.items() for word in words}
    for axis, sides in _SIDES.items()
}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([^\d+-]*?)\s*([-+]?)\s*{_PART}\s*(?:°|deg|[d:度 ])?"
    rf"(?:\s*(?<![\d.,]){_PART}\s*['m:分 ]?(?:\s*(?<![\d.,]){_PART}\s*(?:''|[\"秒])?)?)?\s*(\D*)"
)
_MARKS = str.maketrans("º˚′’‘´″”“−–", "°°''''\"\"\"--")


def read_degrees(text: str, axis: str) -> float:
    """Decimal degrees, negative to the south and west. NaN if it is no angle on this axis."""
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).casefold().strip()
    text = re.sub(r"(m\s*[\d.,]+)s", r'\1"', text)  # In 52d28m48s, the s is not south.
    if len(text) > 60 or not (match := _ANGLE.fullmatch(text)):
        return math.nan
    before, minus, *given, after = match.groups()
    parts = [float(part.replace(",", ".")) for part in given if part]
    side = (before + after).strip()
    sign = _SIGNS[axis].get(side, math.nan) if side else 1
    is_sound = all(part < 60 for part in parts[1:]) and all(p.is_integer() for p in parts[:-1])
    if not is_sound or (side and minus == "-"):
        return math.nan
    size = round(sum(part / 60**n for n, part in enumerate(parts)), 12)
    return -size if minus == "-" else sign * size


def counts_backwards(unit: str, axis: str) -> bool:
    """Whether a heading such as "Longitude (°W)" counts to the south or west."""
    side = re.sub(r"°|\bdeg(rees)?\b|\s", "", unit.casefold())
    return _SIGNS[axis].get(side) == -1
