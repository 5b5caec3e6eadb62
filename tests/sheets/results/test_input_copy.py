import openpyxl

from xlrla.inputs.sources.workbook_file import open_workbook
from xlrla.sheets.results.input_copy import input_copy


def test_cells_under_merged_text_are_copied_as_empty(tmp_path):
    """Or fresh results would read as out of date."""
    book = openpyxl.Workbook()
    lanes = book.active
    lanes.title = "Lanes"
    for row in (["depot", "customer", "cost", "risk"], ["D1", "C1", 1, 2], [None, "C2", 3, 4]):
        lanes.append(row)
    lanes.merge_cells("A2:A3")
    book.save(tmp_path / "case.xlsx")
    with open_workbook(tmp_path / "case.xlsx") as opened:
        assert opened.values("Lanes").at(2, 0) == "D1"
        _counts, *rows = input_copy(opened, "Copy", "Changes").blocks[0].values
    assert [row[:2] for row in rows[1:3]] == [["D1", "C1"], [None, "C2"]]
