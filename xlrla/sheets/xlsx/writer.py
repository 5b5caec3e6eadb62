"""Draws sheets as an .xlsx file, with XlsxWriter."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from xlrla.inputs.schema import FORMAT_NAME, FORMAT_VERSION
from xlrla.inputs.tables.cells import LAST_ROW
from xlrla.model.errors import OutputError
from xlrla.sheets.layout import page_breaks, text_size
from xlrla.sheets.layout.elements import CellRange, Formula, Sheet, Style, Validation, Value, merged
from xlrla.sheets.xlsx.charts import draw_chart

_PAPER_CODES = {"A4": 9, "Letter": 1}
_LONGEST_TEXT, _LONGEST_HINT = 32_767, 255
_FIGURE = re.compile(r"[-+.e\d]*")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def workbook_bytes(sheets: Sequence[Sheet]) -> bytes:
    """A workbook of these sheets, which opens on the first."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"author": "xlrla"})
        book.define_name(FORMAT_NAME, f"={FORMAT_VERSION}")
        for sheet in sheets:
            _draw(book, book.add_worksheet(sheet.name, _ExactWorksheet), sheet)
    return content.getvalue()


class _ExactWorksheet(Worksheet):
    """Mends three habits of XlsxWriter, through private methods, which is why it is pinned.

    It drops a number's 17th digit, stores a formula's "" as no result, and caches a formatted
    empty cell as 0 in a chart, which joins up lines that should break there.
    """

    def _get_range_data(self, *corners: int) -> list[Any]:
        cells = super()._get_range_data(*corners)
        is_text = any(isinstance(cell, str) and not _FIGURE.fullmatch(cell) for cell in cells)
        return cells if is_text else [None if cell == "" else cell for cell in cells]

    def _xml_number_element(self, number: float, attributes: Any = ()) -> None:
        written = "".join(f' {key}="{value}"' for key, value in attributes)
        self.fh.write(f"<c{written}><v>{float(number)!r}</v></c>".replace(".0<", "<"))

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        if isinstance(result, str):
            attributes = {**dict(attributes), "t": "str"}.items()
            result = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", result)
        super()._xml_formula_element(formula, result, attributes)


def _draw(book: Workbook, page: Worksheet, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    fitted = _draw_cells(book, page, sheet)
    for row, height in (fitted | sheet.heights).items():
        page.set_row(row, height)
    sheet = replace(sheet, heights=fitted | sheet.heights)
    for name, area in sheet.names.items():
        book.define_name(name, f"={area.on(sheet.name)}")
    for validation in sheet.validations:
        page.data_validation(*validation.area.corners, _validation(validation))
    for highlight in sheet.highlights:
        cell_format = book.add_format(_properties(highlight.style))
        rule = {"type": "formula", "criteria": highlight.formula, "format": cell_format}
        page.conditional_format(*highlight.area.corners, rule)
    for chart in sheet.charts:
        draw_chart(book, page, sheet, chart)
    for button in sheet.buttons:
        width, height = text_size.pixels(sheet, button.area)
        size = {"width": width - 8, "height": height - 4, "x_offset": 4, "y_offset": 2}
        action = {"caption": button.caption, "macro": button.macro}
        page.insert_button(button.area.row, button.area.column, size | action)
    _set_view(page, sheet)
    _set_printing(page, sheet)


def _draw_cells(book: Workbook, page: Worksheet, sheet: Sheet) -> dict[int, float]:
    """Returns the heights that rows of wrapped text need, as not every program fits them."""
    areas = [block.area for block in sheet.blocks] + [area for area, _ in sheet.styles]
    shape = [max((area.corners[end] + 1 for area in areas), default=0) for end in (2, 3)]
    if shape[0] > LAST_ROW:
        raise OutputError(
            f"The sheet {sheet.name} needs {shape[0]:,} rows, and Excel has {LAST_ROW:,}. "
            "Take the plan as JSON or CSV."
        )
    values = np.full(shape, None, dtype=object)
    for block in sheet.blocks:
        values[_slices(block.area)] = np.array(block.values, dtype=object)
    styles, style_at = _layered(sheet, shape)

    @cache
    def format_of(index: int) -> Format | None:
        return book.add_format(_properties(styles[index])) if index else None

    for area in sheet.merges:
        page.merge_range(*area.corners, "", format_of(int(style_at[area.row, area.column])))
    for link in sheet.links:
        page.write_url(link.area.row, link.area.column, f"internal:{link.target}")
    used = np.nonzero((style_at > 0) | np.not_equal(values, np.array(None)))
    columns = (part.tolist() for part in (*used, values[used], style_at[used]))
    heights: dict[int, float] = {}
    for row, column, value, index in zip(*columns, strict=True):
        _write(page, row, column, value, format_of(index))
        if styles[index].wrap and row not in sheet.heights:
            shown = str((value.value if isinstance(value, Formula) else value) or "")
            needed = text_size.height(shown, sheet.widths[column], styles[index])
            heights[row] = max(heights.get(row, 0), needed)
    return heights


def _layered(sheet: Sheet, shape: Sequence[int]) -> tuple[list[Style], np.ndarray]:
    """Every distinct style, and for each cell the index of its own."""
    known = {Style(): 0}
    style_at = np.zeros(shape, dtype=np.intp)
    for area, style in sheet.styles:
        styles, cells = list(known), style_at[_slices(area)]
        becomes = np.arange(len(styles))
        for index in np.unique(cells):
            becomes[index] = known.setdefault(merged([styles[index], style]), len(known))
        cells[:] = becomes[cells]
    return list(known), style_at


def _slices(area: CellRange) -> tuple[slice, slice]:
    return slice(area.row, area.row + area.height), slice(area.column, area.column + area.width)


def _write(
    page: Worksheet, row: int, column: int, value: Value, cell_format: Format | None
) -> None:
    if value is None or value == "":
        page.write_blank(row, column, None, cell_format)
    elif isinstance(value, Formula) and value.spills:
        page.write_dynamic_array_formula(
            row, column, row, column, value.text, cell_format, value.value
        )
    elif isinstance(value, Formula):
        page.write_formula(row, column, value.text, cell_format, value.value)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value, cell_format)
    elif isinstance(value, str):
        page.write_string(row, column, value[:_LONGEST_TEXT], cell_format)
    else:
        page.write_number(row, column, value, cell_format)


def _properties(style: Style) -> dict[str, Any]:
    properties = {
        "bold": style.bold,
        "font_size": style.size,
        "font_color": style.colour,
        "bg_color": style.fill,
        "num_format": style.number_format,
        "align": style.align,
        "valign": "vcenter" if style.vertical == "center" else style.vertical,
        "indent": style.indent,
        "text_wrap": style.wrap,
    }
    for edge, colour in (("bottom", style.rule), ("left", style.sides), ("right", style.sides)):
        properties |= {edge: 1 if colour else None, f"{edge}_color": colour}
    return {key: value for key, value in properties.items() if value}


def _validation(rule: Validation) -> dict[str, Any]:
    if isinstance(rule.choices, CellRange):
        test: dict[str, Any] = {"validate": "list", "source": f"={rule.choices.absolute}"}
    elif rule.choices:
        test = {"validate": "list", "source": list(rule.choices)}
    else:
        test = {"validate": "custom", "value": rule.formula}
    words = {"input_message": rule.hint, "error_message": rule.refusal}
    return test | {key: text[:_LONGEST_HINT] for key, text in words.items() if text}


def _set_view(page: Worksheet, sheet: Sheet) -> None:
    page.hide_gridlines(2)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if any(sheet.frozen):
        page.freeze_panes(*sheet.frozen)
    if sheet.filter:
        page.autofilter(*sheet.filter.corners)
    if sheet.tab_colour:
        page.set_tab_color(sheet.tab_colour)
    if sheet.hidden:
        page.hide()


def _set_printing(page: Worksheet, sheet: Sheet) -> None:
    setup, side = sheet.page, page_breaks.SIDE_MARGIN
    page.set_paper(_PAPER_CODES[setup.paper])
    page.set_margins(side, side, page_breaks.TOP_MARGIN, page_breaks.BOTTOM_MARGIN)
    page.set_footer("&L&9&A&R&9Page &P of &N")
    page.fit_to_pages(setup.across, 0)
    page.set_h_pagebreaks(list(setup.breaks))
    if setup.landscape:
        page.set_landscape()
    if setup.area:
        page.print_area(*setup.area.corners)
    if setup.header_row is not None:
        page.repeat_rows(setup.header_row)
    if sheet.frozen[1]:
        page.repeat_columns(0, sheet.frozen[1] - 1)
