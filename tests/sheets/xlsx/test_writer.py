import io
import zipfile

import pytest

from tests.sheets.workbooks import stored
from xlrla.model.errors import OutputError
from xlrla.sheets import workbook_bytes
from xlrla.sheets.layout.elements import Axis, CellRange, Chart, Formula, Series, Sheet, Style


def test_a_number_keeps_its_last_digit_and_a_formula_its_empty_result():
    """Both rest on private methods of XlsxWriter, so this fails first when its pin is moved."""
    sheet = Sheet("Exact")
    sheet.put(0, 0, [[0.1 + 0.2, Formula('=""', "")]])
    content = io.BytesIO(workbook_bytes([sheet]))
    assert stored(content)["Exact"]["A1"].value == 0.30000000000000004
    assert b'<c r="B1" t="str">' in zipfile.ZipFile(content).read("xl/worksheets/sheet1.xml")


def test_more_rows_than_excel_has_are_refused_not_cut_off():
    sheet = Sheet("Long")
    sheet.put(1_048_575, 0, [["last"], ["one more"]])
    with pytest.raises(OutputError, match="1,048,577 rows"):
        workbook_bytes([sheet])


def test_a_line_breaks_at_a_formatted_empty_cell_in_the_charts_own_copy_too():
    sheet = Sheet("Line", widths=[10] * 8)
    sheet.put(0, 0, [["Coast", 1, 5], [None, None, None], [None, 3, 7]])
    sheet.style(CellRange(0, 1, 3, 2), Style(bold=True))
    line = Series(CellRange(0, 0), CellRange(0, 1, 3), CellRange(0, 2, 3), "#000000", line=1)
    sheet.charts.append(
        Chart(
            area=CellRange(4, 0, 9, 6),
            kind="scatter",
            title="Map",
            series=(line,),
            x=Axis(),
            y=Axis(),
        )
    )
    chart = zipfile.ZipFile(io.BytesIO(workbook_bytes([sheet]))).read("xl/charts/chart1.xml")
    assert (chart.count(b'<c:pt idx="2">'), chart.count(b'<c:pt idx="1">')) == (2, 0)
