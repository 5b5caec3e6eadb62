from dataclasses import replace

from tests.sheets import samples
from tests.sheets.workbooks import stored, text
from xlrla.model.study import Chart
from xlrla.sheets import failure_name, result_sheets, study_sheets, write_results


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


def test_studies_of_one_title_each_get_a_sheet(tmp_path):
    result = samples.beijing()
    studies = [samples.study(result, title="A/B")] * 2
    titles = stored(write_results(result, tmp_path / "out.xlsx", studies)).sheetnames
    assert titles[3:5] == ["A B", "A B (xlrla)"]
