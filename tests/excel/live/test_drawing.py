"""The live writer draws what the file writer does."""

import io

import openpyxl

import xlrla
from tests.excel.unmodelled import notes
from tests.inputs.forms import from_rows
from xlrla.excel.live.styles import colour
from xlrla.sheets import result_sheets, workbook_bytes, write_template


def looks(cell):
    def code(shade):
        return shade.rgb[2:] if shade is not None and isinstance(shade.rgb, str) else None

    font, lie = cell.font, cell.alignment
    return (
        cell.value,
        cell.number_format,
        (bool(font.b), font.sz, code(font.color)),
        code(cell.fill.fgColor) if cell.fill.patternType else None,
        (lie.horizontal, lie.vertical or "bottom", lie.indent, bool(lie.wrap_text)),
    )


def test_cells_and_their_looks_match_the_file(excel, tables, tmp_path):
    excel.open(write_template(tmp_path / "case.xlsx", from_rows(tables)))
    excel.click("solve")
    live = openpyxl.load_workbook(excel.emulator.save(tmp_path / "live.xlsx", workbook=excel.book))
    sheets = result_sheets(xlrla.solve(xlrla.read(tmp_path / "case.xlsx")))
    file = openpyxl.load_workbook(io.BytesIO(workbook_bytes(sheets)))
    for sheet in sheets:
        ours, theirs = live[sheet.name], file[sheet.name]
        filled = [cell for row in theirs.iter_rows() for cell in row if cell.value is not None]
        for cell in filled:
            # Live sheets watch their inputs, and keep their fingerprint on a hidden sheet.
            if cell.coordinate != "A3" and cell.number_format != ";;;":
                assert looks(ours[cell.coordinate])[1:] == looks(cell)[1:], cell
                assert ours[cell.coordinate].value == cell.value or (
                    abs(ours[cell.coordinate].value / cell.value - 1) < 1e-14
                )
        assert ours.merged_cells.ranges == theirs.merged_cells.ranges
        assert (ours.freeze_panes, ours.auto_filter.ref) == (
            theirs.freeze_panes,
            theirs.auto_filter.ref,
        )
        assert not ours.sheet_view.showGridLines
        drawn = excel.book.sheet_named(sheet.name)
        assert notes(drawn, "ChartTitle.Text") == [chart.title for chart in sheet.charts]
        assert len(notes(drawn, "Series.Values")) == sum(len(one.series) for one in sheet.charts)
        assert notes(drawn, "PageSetup.PrintArea") == [theirs.print_area.rpartition("!")[2]]
        assert len(notes(drawn, "FormatConditions.Add")) == len(sheet.highlights)
    (drop_down,) = live["Outage"].data_validations.dataValidation
    assert drop_down.formula1 == file["Outage"].data_validations.dataValidation[0].formula1
    assert not excel.book.sheet_named("xlrla inputs").vba_get("Visible")


def test_a_smaller_result_leaves_nothing_of_a_larger_one(excel, book, undressed):
    excel.click("solve")
    allocation = book.sheets["Allocation"]
    allocation.range("A30").value = "left over"
    for name in ("xlrla chart A1", "the user's own"):
        excel.emulator.sheet("Allocation").add_shape(name=name)
    excel.click("solve")
    assert allocation.range("A30").value is None
    assert [shape.name for shape in excel.emulator.sheet("Allocation").shapes()] == [
        "the user's own"
    ]


def test_colours_are_blue_first_as_in_vba(excel):
    assert colour("#12AB34") == excel.emulator.evaluate("RGB(&H12, &HAB, &H34)")
