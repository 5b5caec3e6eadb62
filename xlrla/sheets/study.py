"""One layout for any study: its findings, its charts, then its tables."""

from xlrla import palette
from xlrla.model import study
from xlrla.sheets import bars, labels, looks
from xlrla.sheets.composer import Composer
from xlrla.sheets.fields import cells, tabulate
from xlrla.sheets.layout import Area, Axis, Chart, Series, Sheet, Style
from xlrla.sheets.notation import Notation

_LEAST_COLUMNS, _WIDTH, _WIDEST = 7, 14.0, 40.0
_LINE_ROWS = 19
_MOST_BARS = 30
_CUT_SHORT = "This study was stopped part of the way. It shows what had finished."


def study_sheet(found: study.Study) -> Sheet:
    problem = found.result.problem
    columns = max([_LEAST_COLUMNS, *(len(table.columns) for table in found.tables)])
    page = Composer(found.title, problem.settings, [_WIDTH] * columns)
    page.title(found.title, f"{found.question} · {labels.case_name(problem)}")
    if not found.complete:
        page.paragraph(_CUT_SHORT, looks.CAUTION, looks.STRONG, height=24)
    for n, finding in enumerate(found.findings):
        page.paragraph(finding, looks.PANEL, Style(bold=n == 0, rule=looks.WHITE), height=24)
    for chart in found.charts:
        if len(chart.table.frame):
            page.advance(14)
            (_line_chart if chart.kind == "line" else _bar_chart)(page, chart)
    for table in found.tables:
        page.heading(table.title, keep=min(len(table.frame) + 1, 12))
        page.grid(*tabulate(table, page.settings, _WIDEST))
    return page.finish()


def _place(page: Composer, rows: int) -> Area:
    page.keep(rows)
    return page.reserve(rows)


def _column(chart: study.Chart, key: str) -> study.Column:
    """A chart may draw a column that its table does not show."""
    return chart.table.columns.get(key, study.Column(key, "number"))


def _bar_chart(page: Composer, chart: study.Chart) -> None:
    frame, title = chart.table.frame, chart.title
    if len(frame) > _MOST_BARS:
        frame, title = frame.head(_MOST_BARS), f"{title}: the first {_MOST_BARS} of {len(frame):,}"
    series = {
        _column(chart, key).title(page.settings): cells(frame[key], "number") for key in chart.y
    }
    first, tornado = _column(chart, chart.y[0]), chart.kind == "tornado"
    if len(series) == 1:  # There is no legend to give the unit.
        title = study.Column(title, first.quantity).title(page.settings)
    area = _place(page, bars.rows_for(len(frame) * (2 if tornado else len(series))))
    names = [str(name) for name in frame[chart.x]]
    bars.bar_chart(page, area, title, names, series, first.quantity, overlap=tornado)


def _line_chart(page: Composer, chart: study.Chart) -> None:
    frame = chart.table.frame.dropna(subset=chart.x).sort_values(chart.x)
    if frame.empty:
        return
    keys = [chart.x, *chart.y]
    titles = [_column(chart, key).title(page.settings) for key in keys]
    data = page.workings(
        [titles, *zip(*(cells(frame[key], "number") for key in keys), strict=True)]
    )
    series = tuple(
        Series(
            name=data.column_at(n + 1).first,
            x=data.body.column_at(0),
            y=data.body.column_at(n + 1),
            colour=palette.SERIES[n % len(palette.SERIES)],
            marker=palette.DEPOT_MARKERS[n % len(palette.DEPOT_MARKERS)],
            line=2,
        )
        for n in range(len(chart.y))
    )
    x, y = (
        Axis(title, Notation.brief(_column(chart, key).quantity, frame[key].dropna()).code)
        for key, title in [(chart.x, titles[0]), (chart.y[0], "" if series[1:] else titles[1])]
    )
    area = _place(page, _LINE_ROWS)
    page.sheet.charts.append(Chart(chart.title, "scatter", area, series, x, y, len(series) > 1))
