"""Where pages end, so that no chart is cut in two and no heading is left behind."""

from collections.abc import Sequence

from xlrla.sheets.layout import text_size
from xlrla.sheets.layout.elements import ROW_HEIGHT, CellRange, Sheet

SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 0.5, 0.55, 0.75  # Inches.
_PAPER = {"A4": (8.27, 11.69), "Letter": (8.5, 11.0)}
_PIXELS_PER_INCH = 96 / 1.06  # Across. Columns print a little wider than they show.
_SAFE_SHARE = 0.98


def page_breaks(sheet: Sheet, printed: CellRange, kept: Sequence[range]) -> tuple[int, ...]:
    """The rows that must start a page for each of `kept` to stay whole."""
    across, down = _PAPER[sheet.page.paper][:: -1 if sheet.page.landscape else 1]
    inches_wide = text_size.pixels(sheet, CellRange(0, 0, 1, printed.width))[0] / _PIXELS_PER_INCH
    scale = min((across - 2 * SIDE_MARGIN) / inches_wide, 1)
    room = (down - TOP_MARGIN - BOTTOM_MARGIN) * 72 / scale * _SAFE_SHARE

    def points(first: int, end: int) -> float:
        return sum(sheet.heights.get(row, ROW_HEIGHT) for row in range(first, end))

    breaks, top = [], 0
    for rows in kept:
        if points(top, min(rows.stop, printed.height)) > room and rows.start > top:
            spilled = points(top, rows.start) % (room / _SAFE_SHARE)
            if points(top, rows.start) > room and spilled + points(rows.start, rows.stop) < room:
                continue  # A long table ran on to a new page, and left room there.
            top = rows.start
            breaks.append(top)
    return tuple(breaks)
