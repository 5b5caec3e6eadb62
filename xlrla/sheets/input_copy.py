"""A hidden copy of the inputs as they were solved, and formulas that count what differs.

A checksum would be smaller, but would lose a risk of 1e-10 beside a capacity of 1e12.
"""

import math
import re
from decimal import Decimal
from itertools import groupby
from typing import Any

from xlrla.inputs.book import Book
from xlrla.inputs.cells import LAST_COLUMN, LAST_ROW, Region
from xlrla.inputs.extent import columns_of, header_candidates, rows_of
from xlrla.inputs.locate import Locator
from xlrla.sheets.layout import Area, Formula, Sheet, Value

_EXPLANATION = "xlrla compares your inputs with this copy, to tell whether results are current."
_ERROR = re.compile(r"#(N/A|[A-Z/0_]+[!?])")
_COUNTS_ROW, _FIRST_ROW = 1, 2
_MOST_STRETCHES = 40  # In one formula, which Excel limits to 8,192 characters.


def input_copy(book: Book, title: str, name: str) -> Sheet | None:
    """The cell called `name` counts the changes. None if `book` has no input tables."""
    sheet, left = Sheet(title, hidden=True), 0
    for region in Locator(book).case().regions.values():
        area = _watched(region)
        grid = region.grid
        columns = [
            [grid.at(area.row + down, area.column + across) for down in range(area.height)]
            for across in range(area.width)
        ]
        on_sheet = Area(grid.top + area.row, grid.left + area.column, area.height, area.width)
        counts = [
            _count(cells, grid.name, on_sheet.column_at(n), Area(_FIRST_ROW, left + n))
            for n, cells in enumerate(columns)
        ]
        copies = [[_copied(value) for value in row] for row in zip(*columns, strict=True)]
        sheet.put(_COUNTS_ROW, left, [counts, *copies])
        left += area.width
    if not left:
        return None
    total = Formula(f"=SUM({Area(_COUNTS_ROW, 0, 1, left).absolute})", 0)
    sheet.names[name] = sheet.put(0, 0, [[total, _EXPLANATION]]).first
    return sheet


def _watched(region: Region) -> Area:
    """What the reader reads, and the next row and column, into which it would read on."""
    grid, bounds = region.grid, region.bounds
    header = next(header_candidates(region), bounds.top)
    columns = columns_of(region, header)
    _, joined, _ = rows_of(region, header, columns)
    top = max(min(header, bounds.top), -grid.top)
    bottom = min(max([bounds.bottom, top, *(row + 1 for row in joined)]) + 1, LAST_ROW - grid.top)
    beside = any(grid.at(row, columns.stop) not in (None, "") for row in range(top, bottom))
    right = min(columns.stop + (not beside), LAST_COLUMN - grid.left)
    return Area(top, columns.start, bottom - top, max(right - columns.start, 1))


def _count(cells: list[Any], sheet: str, column: Area, copy: Area) -> Formula:
    """How many cells of a column differ. Those that cannot be copied hold no input: skip them."""
    stretches, start = [], 0
    for comparable, run in groupby(
        cells, lambda value: _copied(value) is not None or value in (None, "")
    ):
        length = len(list(run))
        if comparable:
            now, then = (Area(at.row + start, at.column, length) for at in (column, copy))
            stretches.append((length, f"SUMPRODUCT(1-EXACT({now.on(sheet)},{then.absolute}))"))
        start += length
    terms = [term for _, term in sorted(stretches, reverse=True)[:_MOST_STRETCHES]]
    return Formula(f"=IFERROR({'+'.join(terms) or 0},1)", 0)


def _copied(value: Any) -> Value:
    """None for a blank, an error, a date or a formula that has not been calculated."""
    if isinstance(value, str):
        return None if _ERROR.fullmatch(value) else value or None
    if isinstance(value, bool):
        return value
    return (
        float(value) if isinstance(value, int | float | Decimal) and math.isfinite(value) else None
    )
