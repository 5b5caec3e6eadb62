"""The tables that are lists, such as Depots: a header over rows to fill in, with rows to spare."""

from dataclasses import dataclass

import pandas as pd

from xlrla.inputs import schema
from xlrla.model.settings import Settings
from xlrla.sheets.layout import styles
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import CellRange, Highlight, Sheet, Style
from xlrla.sheets.layout.fields import Field, cells
from xlrla.sheets.template import entry


@dataclass(frozen=True)
class Room:
    least: int  # Rows in a blank template.
    spare: int  # Beyond those that are filled in.
    printed: int


ROOM = {
    schema.DEPOTS.name: Room(30, 15, 10),
    schema.CUSTOMERS.name: Room(500, 200, 30),
    schema.LANES.name: Room(300, 100, 30),
    schema.ROADS.name: Room(300, 100, 30),
    schema.SHARED_OUTAGES.name: Room(30, 15, 10),
}
_OPTIONAL = " Grey headings are optional."
_HINTS = " Click a cell to see what belongs in it."
_SORTING = " Sort with the arrows in the header, so that the matrices keep in step."
_NUMBER_HINT = "Ties this row to its place in the matrices. An inserted row takes an empty row's."


def list_sheet(table: schema.Table, frame: pd.DataFrame, settings: Settings) -> Sheet:
    """Depots and customers are numbered in column A, which lies outside the named range."""
    numbered, room = table in (schema.DEPOTS, schema.CUSTOMERS), ROOM[table.name]
    height = max(room.least, len(frame) + room.spare)
    blanks = [None] * (height - len(frame))
    columns = [
        cells(frame[column.name], "number" if column.numeric else "text") + blanks
        for column in table.columns
    ]
    fields = [
        entry.input_field(column.heading(settings), column, values)
        for column, values in zip(table.columns, columns, strict=True)
    ]
    widths = [12.0] * len(fields)
    if numbered:
        fields.insert(0, Field("", styles.NUMBER, 0))
        columns.insert(0, list(range(1, height + 1)))
        widths.insert(0, 6)

    page = Composer(table.name, settings, widths)
    has_optional = not all(column.required for column in table.columns)
    title = "Shared outages" if table is schema.SHARED_OUTAGES else table.name
    page.title(title, f"{table.meaning}{_OPTIONAL * has_optional}{_HINTS}{_SORTING * numbered}")
    sheet, whole = page.sheet, page.grid(fields, list(zip(*columns, strict=True)))
    area = CellRange(whole.row, int(numbered), whole.height, len(table.columns))
    sheet.names[table.name] = area
    sheet.style(area.body, styles.INPUT)
    for n, column in enumerate(table.columns):
        sheet.validations.append(entry.validation(area.body.column_at(n), column))
        if not column.required:
            sheet.style(area.column_at(n).first, styles.OPTIONAL_HEADER)
    if numbered:
        _style_numbers(sheet, whole)
    # Sorting by the filter's buttons takes the numbers along.
    page.as_list(whole, 2 * numbered, filtered=numbered)

    shown = max(room.printed, len(frame) + 3)
    entry.add_note(page, settings, [CellRange(area.row + 1 + shown, area.column, height - shown)])
    return page.finish(CellRange(0, 0, area.row + 1 + shown, whole.width))


def _style_numbers(sheet: Sheet, whole: CellRange) -> None:
    numbers, ids = whole.body.column_at(0), whole.body.column_at(1)
    sheet.style(numbers, styles.SMALL, Style(rule=styles.WHITE))
    sheet.style(ids, styles.STRONG)
    hinted = entry.validation(numbers, schema.Column("", "number", _NUMBER_HINT, least=1))
    sheet.validations.append(hinted)
    number, own_id = numbers.first.a1, ids.first.a1
    twice = f'=AND({own_id}<>"",SUMPRODUCT(--EXACT({ids.absolute},{own_id}))>1)'
    sheet.highlights += [
        Highlight(numbers, f'=AND({number}="",{own_id}<>"")', styles.BAD),
        Highlight(ids, twice, styles.BAD),
    ]
