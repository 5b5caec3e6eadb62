import io
from dataclasses import replace

import pandas as pd

from tests.sheets import samples
from tests.sheets.workbooks import stored, text
from xlrla.model.errors import Fault
from xlrla.model.study import Chart, Column, Table
from xlrla.sheets import failure_name, result_sheets, study_sheets, workbook_bytes, write_results


def test_a_study_shows_its_findings_and_tables(tmp_path):
    result = samples.beijing()
    study = samples.study(result, complete=False)
    sheet = stored(write_results(result, tmp_path / "out.xlsx", [study]))["Frontier"]
    for sentence in (study.question, *study.findings, "stopped part of the way"):
        assert sentence in text(sheet)
    rows = [(*row[:5], row[6]) for row in sheet.values]
    assert ("Depots", "Margin", "Risk (people)", "Down", "Up", "Proven") in rows
    assert ("D2, D4, D5", 0.05, 41_950.03, -0.02, 0.03, "yes") in rows
    assert ("=D1", 0.3, None, 0.01, "inf", "no") in rows


def test_charts_draw_the_studys_figures_and_skip_what_is_no_number():
    (sheet,) = study_sheets(samples.study(samples.beijing()))
    line, bar, tornado = sheet.charts
    assert [line.kind, bar.kind, tornado.kind] == ["scatter", "bar", "bar"]
    assert tornado.overlap
    (data,) = (
        b.values for b in sheet.blocks if b.area.column_at(1).first == tornado.series[0].name
    )
    assert [row[1:] for row in data[1:]] == [[-0.1, 0.12], [-0.02, 0.03], [0.01, None]]
    assert bar.y.limits[0] == 0


def test_different_quantities_do_not_share_an_axis_and_an_empty_table_has_no_chart():
    study = samples.study(samples.beijing())
    charts = tuple(
        Chart("Both", "bar", table, "depots", ("risk", "margin")) for table in study.tables
    )
    (sheet,) = study_sheets(replace(study, charts=charts))
    assert [chart.title for chart in sheet.charts] == ["Both: Risk (people)", "Both: Margin"]


def test_a_study_on_its_own_redefines_no_name_of_a_solve():
    result = samples.beijing()
    (sheet,) = study_sheets(samples.study(result))
    assert failure_name("Frontier") in sheet.names
    assert not sheet.names.keys() & {name for each in result_sheets(result) for name in each.names}


def test_an_expected_amount_is_shown_rounded_and_a_planned_one_in_full():
    result = samples.shared_supply()
    result = replace(result, problem=result.problem.under(amount_step=0.125))
    frame = pd.DataFrame({"stock": [10.125], "expected": [10.44312]})
    table = Table("Plans", frame, {key: Column(key, "amount") for key in frame})
    sheets = study_sheets(samples.study(result, tables=(table,), charts=()))
    sheet = stored(io.BytesIO(workbook_bytes(sheets)))["Frontier"]
    assert "expected (kg)" in text(sheet)
    shown = {cell.value: cell.number_format for row in sheet.rows for cell in row}
    assert (shown[10.125], shown[10.44312]) == ("#,##0.000_)_)", "#,##0.00_)_)")


def test_a_study_on_its_own_carries_its_plans_notes_and_warnings():
    result = samples.shared_supply()
    problem = replace(result.problem, warnings=(Fault("The rent looks yearly."),))
    study = samples.study(replace(result, problem=problem, notes=("Mind this.",)))
    shown = text(stored(io.BytesIO(workbook_bytes(study_sheets(study))))["Frontier"])
    assert "Mind this.\nThe rent looks yearly." in shown


def test_studies_of_one_title_each_get_a_sheet(tmp_path):
    result = samples.beijing()
    studies = [samples.study(result, title="A/B")] * 2
    titles = stored(write_results(result, tmp_path / "out.xlsx", studies)).sheetnames
    assert titles[3:5] == ["A B", "A B (xlrla)"]
