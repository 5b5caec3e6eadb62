"""The cost and risk matrices, whose labels follow when a depot or customer is added.

A label must never move away from its figures. So a label that has figures already is plain text,
and each spare one looks up the row that has its number, wherever sorting has put that row.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlrla import palette
from xlrla.inputs import schema
from xlrla.model.settings import Settings
from xlrla.sheets.layout import styles, text_size
from xlrla.sheets.layout.composer import Composer
from xlrla.sheets.layout.elements import (
    CellRange,
    Formula,
    Highlight,
    Sheet,
    Style,
    Validation,
    Value,
    merged,
)
from xlrla.sheets.layout.fields import field
from xlrla.sheets.template import entry

_TITLES = {
    schema.TRANSPORT_COST.name: "Transport cost",
    schema.TRANSPORT_RISK.name: "Transport risk",
}
_PRINTED_DEPOTS, _PRINTED_CUSTOMERS = 8, 40
_WAITING = "Fill in Depots and Customers first. "
_WIDEST_DEPOT = 22.0


@dataclass(frozen=True)
class Labels:
    """The ids of a numbered list, and the sheet that holds it."""

    sheet: Sheet
    ids: Sequence[str]

    def values(self, *, fixed: bool) -> list[Value]:
        name = self.sheet.name
        known = [*self.ids, *[""] * (self.sheet.names[name].body.height - len(self.ids))]
        return [
            label
            if label and fixed
            else Formula(f'=IFERROR(INDEX({name}!$B:$B,MATCH({n},{name}!$A:$A,0))&"","")', label)
            for n, label in enumerate(known, 1)
        ]


def matrix_sheet(
    table: schema.Table,
    depots: Labels,
    customers: Labels,
    entries: Sequence[Sequence[Value]],
    settings: Settings,
) -> Sheet:
    assert table.entry
    across, down = depots.values(fixed=bool(entries)), customers.values(fixed=bool(entries))
    figures = entry.input_field("", table.entry, [value for row in entries for value in row])
    width = max(11, figures.width, min(text_size.widest(depots.ids, styles.STRONG), _WIDEST_DEPOT))
    side = field("Customer \\ Depot", "text", customers.ids)
    name = _TITLES[table.name]
    page = Composer(name, settings, [max(side.width, 19), *[width] * len(across)])
    sheet, unit = page.sheet, table.entry.unit_label(settings)
    rows = min(max(_PRINTED_CUSTOMERS, len(customers.ids) + 3), len(down) - 1)
    columns = min(max(_PRINTED_DEPOTS, len(depots.ids) + 1), len(across) - 1)
    page.columns = min(columns, _PRINTED_DEPOTS) + 1  # The title stays in view.
    follow = "Labels appear by themselves as you type ids on Depots and Customers."
    page.title(f"{name} ({unit})", f"{table.meaning} {follow}")

    area = CellRange(page.row, 0, len(down) + 1, len(across) + 1)
    header = sheet.put(area.row, 0, [[side.heading, *across]], styles.NUMBER, styles.HEADER)
    sheet.style(header.first, styles.TEXT, styles.HEADER)
    sheet.heights[header.row] = 22
    page.fit(header.column_at(1), max(depots.ids, key=text_size.width, default=""), styles.HEADER)
    sheet.put(area.row + 1, 0, [[label] for label in down], side.style, styles.STRONG)
    cells = CellRange(area.row + 1, 1, len(down), len(across))
    if entries:
        sheet.put(cells.row, cells.column, entries, figures.style, styles.INPUT)
    sheet.names[table.name] = area
    _guide(sheet, cells)
    page.as_list(area, 1, filtered=False)
    printed = CellRange(0, 0, cells.row + rows, cells.column + columns)
    unprinted = [
        CellRange(printed.height, 0, area.row + area.height - printed.height),
        CellRange(area.row, printed.width, 1, area.width - printed.width),
    ]
    unlabelled = f'OR({header.column_at(1).a1}="",{CellRange(cells.row, 0).a1}="")'
    waiting = Formula(f'=IF({unlabelled},"{_WAITING}","")', "" if depots.ids else _WAITING)
    entry.add_note(page, settings, unprinted, waiting)
    return page.finish(printed)


def _guide(sheet: Sheet, cells: CellRange) -> None:
    """Cells look like input once they have both labels, and take a number or the closing mark."""
    cell = cells.first.a1
    customer, depot = f"$A{cells.row + 1}", f"B${cells.row}"
    labelled = f'AND({customer}<>"",{depot}<>"")'
    sheet.highlights += [
        Highlight(cells, f'=AND(NOT({labelled}),{cell}<>"")', styles.BAD),
        Highlight(cells, f'={cell}="{schema.CLOSED}"', merged([styles.QUIET, styles.PANEL])),
        Highlight(cells, f"={labelled}", styles.INPUT),
        Highlight(
            replace(cells, column=0, width=1),
            f'={customer}<>""',
            Style(fill=palette.TINT, rule=palette.RULE),
        ),
    ]
    test = f'=OR({entry.number_test(cell, 0)},{cell}="{schema.CLOSED}")'
    refusal = f"Type a number, 0 or more, or {schema.CLOSED} to close the lane."
    sheet.validations.append(Validation(cells, formula=test, refusal=refusal))
