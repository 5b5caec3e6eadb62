"""Draws a layout's charts as native Excel charts, with XlsxWriter."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from xlrla import palette
from xlrla.sheets.layout import styles, text_size
from xlrla.sheets.layout.elements import CHART_MARK, FONT, Axis, Chart, Series, Sheet

_INSET = 3  # Pixels between a chart and the edge of its cells.
_LABELS = {"name": FONT, "size": 9, "color": palette.INK}


def draw_chart(book: Workbook, page: Worksheet, sheet: Sheet, chart: Chart) -> None:
    bars = chart.kind == "bar"
    drawn = book.add_chart(
        {"type": "bar"} if bars else {"type": "scatter", "subtype": "straight_with_markers"}
    )
    for series in chart.series:
        ranges = {"name": series.name, "categories": series.x, "values": series.y}
        source = {key: f"={area.on(sheet.name)}" for key, area in ranges.items()}
        drawn.add_series(source | (_bars(series, chart) if bars else _points(series)))
    heading = {"name": FONT, "size": 12, "bold": True, "color": palette.BRAND}
    drawn.set_title({"name": _plain(chart.title), "name_font": heading})
    drawn.set_legend({"position": "bottom" if chart.legend else "none", "font": _LABELS})
    if bars:  # XlsxWriter calls whichever axis lies across "x".
        categories = {"reverse": True, "label_position": "low", "major_tick_mark": "none"}
        drawn.set_y_axis(_axis(chart.x, grid=False) | categories | {"interval_unit": 1})
        drawn.set_x_axis(_axis(chart.y, grid=True) | {"label_position": "high"})
    else:
        drawn.set_x_axis(_axis(chart.x, grid=False) | {"label_position": "low"})
        drawn.set_y_axis(_axis(chart.y, grid=True) | {"label_position": "low"})
    drawn.set_chartarea({"border": {"color": palette.RULE}, "fill": {"color": styles.WHITE}})
    if chart.plot:
        edges = dict(zip(("x", "y", "width", "height"), chart.plot, strict=True))
        drawn.set_plotarea({"layout": edges})
    width, height = text_size.pixels(sheet, chart.area)
    drawn.set_size({"width": width - 2 * _INSET, "height": height - 2 * _INSET})
    place = {
        "x_offset": _INSET,
        "y_offset": _INSET,
        "description": f"{CHART_MARK}: {_plain(chart.title)}",
    }
    page.insert_chart(chart.area.row, chart.area.column, drawn, place)


def _bars(series: Series, chart: Chart) -> dict[str, Any]:
    options = {"fill": {"color": series.colour}, "gap": 55, "overlap": 100 if chart.overlap else 0}
    if series.label is None:
        return options
    figures = {"value": True, "num_format": chart.y.number_format, "font": _LABELS}
    return options | {"data_labels": figures | {"position": "outside_end"}}


def _points(series: Series) -> dict[str, Any]:
    options: dict[str, Any] = {
        "line": {"color": series.colour, "width": series.line} if series.line else {"none": True},
        "marker": {
            "type": series.marker or "none",
            "size": series.marker_size,
            "fill": {"color": series.colour},
            "border": {"color": series.colour},
        },
    }
    if series.label is not None:
        shown = "series_name" if series.label == "name" else "value"
        font = _LABELS | {"bold": True, "size": 10}
        backing = {"color": styles.WHITE, "transparency": 20}
        options["data_labels"] = {shown: True, "position": "above", "font": font, "fill": backing}
    return options


def _axis(axis: Axis, *, grid: bool) -> dict[str, Any]:
    options = {
        "visible": axis.visible,
        "num_format": axis.number_format,
        "num_font": _LABELS,
        "line": {"color": palette.RULE},
        "major_gridlines": {"visible": grid and axis.visible, "line": {"color": palette.TINT}},
    }
    if axis.title:
        options |= {"name": _plain(axis.title), "name_font": _LABELS | {"bold": False}}
    if axis.limits:
        options |= {"min": axis.limits[0], "max": axis.limits[1]}
    return options


def _plain(title: str) -> str:
    """XlsxWriter takes a title like "Sheet!A1" for a reference. A word joiner stops that."""
    return "".join(filter(str.isprintable, title)).replace("!", "!\u2060")
