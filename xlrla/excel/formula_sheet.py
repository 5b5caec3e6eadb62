"""The example's sheet that shows the formulas in use."""

from dataclasses import replace

from xlrla.model.settings import Settings
from xlrla.sheets import looks
from xlrla.sheets.composer import Composer
from xlrla.sheets.layout import Area, Formula, Sheet, Style

CASE = "Depots,Customers,TransportCost,TransportRisk,Settings"
_NO_ADD_IN = "Needs the add-in"
_FIGURES = {
    "Risk of the best plan": f"XLRLA_RISK({CASE})",
    "Its cost": f"XLRLA_COST({CASE})",
    "Its stock at D4": f'XLRLA_STOCK({CASE},"D4")',
    "Least budget": f"XLRLA_MIN_BUDGET({CASE})",
    "Risk within 206,000": f"XLRLA_RISK({CASE},206000)",
    "A risk from its factors": "XLRLA_UNIT_RISK(0.0002,3.1,4500)",
}
# With how many rows are left free, and how many columns are filled.
_TABLES = {
    "Is the input sound?": (f"XLRLA_CHECK({CASE})", 4, 0),
    "The summary": (f"XLRLA_SOLVE({CASE})", 11, 0),
    "Depots to rent": (f"XLRLA_STOCK({CASE})", 11, 7),
    "What more budget buys": (f"XLRLA_FRONTIER({CASE},{{0,0.05,0.3}})", 5, 5),
    "Who supplies whom": (f"XLRLA_ALLOCATION({CASE})", 51, 5),
}
_BESIDE = ("If D2 fails", f'XLRLA_CONTINGENCY({CASE},"D2")', 51, 11)
_FIGURE = Style(number_format="#,##0.00")


def formula_sheet() -> Sheet:
    page = Composer("Formulas", Settings(), [24, *[16] * 6])
    page.title(
        "Formulas",
        "These follow the inputs as you change them. They need the xlrla add-in and Excel for "
        "Windows. On a Mac, click Solve and use named results such as =XlrlaRisk.",
    )
    sheet = page.sheet
    for meaning, call in _FIGURES.items():
        sheet.put(page.row, 0, [[meaning]], looks.TEXT, looks.STRONG)
        sheet.put(page.row, 1, [[_formula(call)]], looks.NUMBER, _FIGURE)
        sheet.put(page.row, 2, [[f"={call}"]], looks.TEXT, looks.SMALL)
        sheet.style(page.reserve(1), looks.ROW)
    for heading, (call, rows, columns) in _TABLES.items():
        top = page.row
        _spill(sheet, heading, call, Area(top, 0, rows, columns))
        page.advance(32)
        page.reserve(rows + 1)
    # The last two grow with the customers, so nothing may lie beneath either.
    heading, call, rows, columns = _BESIDE
    _spill(sheet, heading, call, Area(top, page.columns, rows, columns))
    sheet.widths += [16] * columns
    return page.finish()


def _spill(sheet: Sheet, heading: str, call: str, area: Area) -> None:
    sheet.put(area.row, area.column, [[heading]], looks.TEXT, looks.HEADING)
    sheet.put(area.row + 1, area.column, [[f"={call}"]], looks.TEXT, looks.SMALL)
    table = replace(area, row=area.row + 2, width=area.width or 2)
    sheet.put(table.row, table.column, [[_formula(call)]])
    sheet.style(table, looks.TEXT, _FIGURE)
    sheet.style(table.row_at(0) if area.width else table.column_at(0), looks.STRONG)


def _formula(call: str) -> Formula:
    """A colleague with no add-in sees words, and not #NAME?."""
    return Formula(f'=IFERROR({call},"{_NO_ADD_IN}")', _NO_ADD_IN, spills=True)
