"""How much room text takes, since a file cannot ask Excel to fit it."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from xlsxwriter.utility import xl_pixel_width

from xlrla.sheets.layout.elements import FONT_SIZE, ROW_HEIGHT, CellRange, Sheet, Style

_DIGIT = 7  # Pixels. A column's width counts digits.
_SPACE, _WIDE_GLYPH = 3, 15
_INDENT = 1.5
_SLACK = 1.2  # Fonts run wider on some systems.
_TALLEST_ROW = 409.0


def width(text: str, style: Style | None = None) -> float:
    """The column width that shows `text` on one line."""
    return _pixels_of(text) * _width_per_pixel(style or Style()) + _INDENT + _SLACK


def widest(texts: Iterable[str], style: Style | None = None) -> float:
    longest = sorted(set(texts), key=lambda text: (len(text.encode()), text))[-50:]
    return max((width(text, style) for text in longest), default=0.0)


def shrunk_to_fit(text: str, room: float, style: Style) -> Style:
    """`style`, in smaller type if `text` is wider than `room`. A number would show as ###."""
    while width(text, style) > room and (style.size or FONT_SIZE) > FONT_SIZE:
        style = replace(style, size=(style.size or FONT_SIZE) - 1)
    return style


def height(text: str, room: float, style: Style) -> float:
    """The row height that shows `text` wrapped in a width of `room`."""
    room = max(room - _INDENT, 1.0) / _width_per_pixel(style)
    lines = sum(_lines(paragraph, room) for paragraph in text.split("\n"))
    return min(lines * math.ceil((style.size or FONT_SIZE) * 1.36) + 4, _TALLEST_ROW)


def pixels(sheet: Sheet, area: CellRange) -> tuple[int, int]:
    """An area's width and height on the screen."""
    top, left, bottom, right = area.corners
    across = sum(round(each * _DIGIT) + 5 for each in sheet.widths[left : right + 1])
    down = sum(int(sheet.heights.get(row, ROW_HEIGHT) * 4 / 3) for row in range(top, bottom + 1))
    return across, down


def _lines(text: str, room: float) -> int:
    """`room` is in pixels of the ordinary font."""
    lines, used = 1, 0.0
    for word in text.split(" "):
        length = _pixels_of(word)
        if used and used + length > room:
            lines, used = lines + 1, 0.0
        spilled, used = divmod(used + length, room)
        lines, used = lines + int(spilled), used + _SPACE
    return lines


@lru_cache(maxsize=65_536)
def _pixels_of(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(glyph) in "WF" for glyph in text)
    return xl_pixel_width(text) + wide * (_WIDE_GLYPH - xl_pixel_width("北"))


def _width_per_pixel(style: Style) -> float:
    return (style.size or FONT_SIZE) / FONT_SIZE * (1.06 if style.bold else 1.02) / _DIGIT
