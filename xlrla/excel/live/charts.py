"""A chart as commands for XlrlaCharts.bas."""

from collections.abc import Iterator

from xlrla import palette
from xlrla.excel.live.commands import Command
from xlrla.excel.live.styles import colour
from xlrla.excel.xlwings_import import xw
from xlrla.sheets.layout.elements import CHART_MARK, FONT, Axis, Chart, Series, Sheet

_KINDS = {
    "bar": xw.constants.ChartType.xlBarClustered,
    "scatter": xw.constants.ChartType.xlXYScatterLines,
}
_MARKERS = xw.constants.MarkerStyle
_LABELS = xw.constants.DataLabelPosition
_TICKS = xw.constants.Constants
_AXES = xw.constants.AxisType


def chart_commands(sheet: Sheet, chart: Chart) -> Iterator[Command]:
    name = f"{CHART_MARK} chart {chart.area.first.a1}"
    yield "chart add", chart.area.a1, name, _KINDS[chart.kind]
    for series in chart.series:
        yield "chart series", f"={series.name.on(sheet.name)}", series.x.a1, series.y.a1
        yield from _bars(series, chart) if chart.kind == "bar" else _points(series)
    inks = map(colour, (palette.INK, palette.BRAND, palette.RULE))
    yield "chart frame", chart.title, chart.legend, FONT, *inks
    # Bars are listed downward, which puts their scale on top unless its labels go to the far end.
    far = _TICKS.xlHigh if chart.kind == "bar" else _TICKS.xlLow
    yield _axis(_AXES.xlCategory, chart.x, _TICKS.xlLow, grid=False)
    yield _axis(_AXES.xlValue, chart.y, far, grid=chart.y.visible)
    if chart.plot:
        yield "chart plot area", *chart.plot


def _bars(series: Series, chart: Chart) -> Iterator[Command]:
    yield "chart bars", colour(series.colour), 100 if chart.overlap else 0
    if series.label:
        yield "chart labels", False, _LABELS.xlLabelPositionOutsideEnd, chart.y.number_format


def _points(series: Series) -> Iterator[Command]:
    marker = getattr(_MARKERS, f"xlMarkerStyle{(series.marker or 'none').capitalize()}")
    yield "chart points", colour(series.colour), series.line, marker, series.marker_size
    if series.label:
        yield "chart labels", series.label == "name", _LABELS.xlLabelPositionAbove, "General"


def _axis(which: int, axis: Axis, labels: int, *, grid: bool) -> Command:
    return (
        "chart axis",
        which,
        axis.title,
        axis.number_format,
        *(axis.limits or (None, None)),
        labels if axis.visible else _TICKS.xlNone,
        colour(palette.RULE),
        colour(palette.TINT if grid else None),
    )
