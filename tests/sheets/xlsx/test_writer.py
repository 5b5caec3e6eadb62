import io
import zipfile

import pytest

from tests.sheets.workbooks import stored
from xlrla.model.errors import OutputError
from xlrla.sheets import workbook_bytes
from xlrla.sheets.layout.elements import Formula, Sheet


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
