"""Draws the shared sheet layouts in the open workbook."""

from collections.abc import Sequence

import numpy as np

from xlrla.excel import system
from xlrla.excel.live.book import LiveBook
from xlrla.excel.live.charts import chart_calls
from xlrla.excel.live.click import Click
from xlrla.excel.live.styles import look_calls
from xlrla.excel.xlwings_import import xw
from xlrla.model.errors import OutputError
from xlrla.sheets.layout.elements import CHART_MARK, CellRange, Formula, Sheet, Value
from xlrla.sheets.layout.ownership import claim

_LONGEST_TEXT = 8_000  # Excel takes no more in one cell of an array.
_MOST_CELLS = 500_000  # In one message to Excel. A Mac's are limited.


def check_drawable(job: Click, live: LiveBook) -> None:
    """Raise now, before a long solve, what would keep its results out of the workbook."""
    if job.call("XlrlaIsLocked"):
        raise OutputError(
            "The workbook's structure is protected, so no sheet can be added. "
            "Click Review > Protect Workbook to lift that."
        )
    for title in live.own_titles:
        if job.call("XlrlaIsProtected", title):
            raise OutputError(f"The sheet {title} is protected. Click Review > Unprotect Sheet.")


def draw(job: Click, live: LiveBook, sheets: Sequence[Sheet]) -> None:
    """Add the sheets, or redraw in place those that xlrla made before. A second try is safe."""
    check_drawable(job, live)
    sheets = claim(sheets, live.titles, live.names)
    with job.holding():
        for sheet in sheets:
            _prepare(job, live, sheet)
        # They read as out of date until the copy of the inputs, which comes after them, is there.
        for sheet in sheets:
            _write(live.book.sheets[sheet.name], _values(sheet))
        for sheet in sheets:
            _dress(job, sheet)
        job.call("XlrlaShow", sheets[0].name)


def as_typed(value: Value) -> str | float:
    """Excel reads what it is sent as if it were typed. An apostrophe keeps 007 and =1+1 text."""
    if isinstance(value, Formula):
        return value.text
    if value is None or isinstance(value, str):
        return f"'{value[:_LONGEST_TEXT]}" if value else ""
    return value if isinstance(value, bool) else float(value)


def _prepare(job: Click, live: LiveBook, sheet: Sheet) -> None:
    if sheet.name in live.titles:
        trouble = job.call("XlrlaClearSheet", sheet.name, CHART_MARK)
    else:
        trouble = job.call("XlrlaAddSheet", sheet.name)
    if trouble:
        raise OutputError(f"Excel did not let xlrla write the sheet {sheet.name}: {trouble}")
    # Its mark comes last in the list and first here, so that a second try knows the sheet.
    for name, area in reversed(sheet.names.items()):
        live.book.names.add(name, f"={area.on(sheet.name)}")


def _values(sheet: Sheet) -> np.ndarray:
    """All its blocks as one array, from A1 to the last cell that holds something."""
    ends = np.max([block.area.corners[2:] for block in sheet.blocks], axis=0)
    values = np.full(ends + 1, "", dtype=object)
    for block in sheet.blocks:
        top, left, bottom, right = block.area.corners
        typed = [[as_typed(value) for value in row] for row in block.values]
        values[top : bottom + 1, left : right + 1] = np.array(typed, dtype=object)
    rows, columns = np.nonzero(values != "")
    return values[: rows.max() + 1, : columns.max() + 1]


def _write(page: xw.Sheet, values: np.ndarray) -> None:
    """Raw, since xlwings' converter makes two hundred calls into Excel to size one range."""
    height = max(_MOST_CELLS // values.shape[1], 1)
    for top in range(0, len(values), height):
        part = values[top : top + height]
        page.range(CellRange(top, 0, *part.shape).a1).raw_value = part.tolist()


def _dress(job: Click, sheet: Sheet) -> None:
    """The figures are there by now. What fails here only looks less good, and goes to the log."""
    calls = [
        *look_calls(sheet),
        *(call for chart in sheet.charts for call in chart_calls(sheet, chart)),
    ]
    troubles = [
        f"{macro}{tuple(arguments)}: {trouble}"
        for macro, *arguments in calls
        if (trouble := job.call(macro, *arguments))
    ]
    if troubles:
        system.log("\n".join(troubles))
