import io

from tests.sheets.workbooks import stored, text
from xlrla.model.errors import Fault, Place
from xlrla.sheets import fault_sheet, workbook_bytes


def drawn(*arguments):
    return stored(io.BytesIO(workbook_bytes([fault_sheet(*arguments)]))).active


def test_each_fault_links_to_its_cell():
    faults = [Fault("=1+1 is no number.", Place("Bob's!C7", "Bob's", "C7")), Fault("No lanes.")]
    sheet = drawn(faults, [Fault("Odd.", Place("Depots!A5", "Depots", "A5"))])
    assert "2 faults" in text(sheet)
    assert [
        (kind.value, where.hyperlink and where.hyperlink.location, what.value)
        for kind, where, what in sheet.iter_rows(min_row=7)
    ] == [
        ("Fault", "'Bob''s'!C7", "=1+1 is no number."),
        ("Fault", None, "No lanes."),
        ("Warning", "'Depots'!A5", "Odd."),
    ]
    assert sheet["B7"].value == "Bob's!C7"


def test_with_nothing_to_list_it_says_so():
    assert "The input has no faults." in text(drawn([]))
