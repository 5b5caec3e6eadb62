"""A small case as plain rows, and ways to write rows as people and programs do."""

import csv
import io

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from xlrla.inputs import read_grids
from xlrla.inputs.schema import TABLES
from xlrla.inputs.tables.cells import Grid
from xlrla.model.errors import InputError

MATRICES = ("TransportCost", "TransportRisk")


def tables_of(problem):
    depots, customers = problem.depots, problem.customers

    def sites(own, table):
        names = [column.name for column in TABLES[table].columns if column.required][1:]
        columns = [getattr(own, name).tolist() for name in names]
        return [["id", *names], *map(list, zip(own.ids, *columns, strict=True))]

    def matrix(values):
        cells = np.where(problem.lanes.is_open, values.astype(object), "x").T.tolist()
        rows = [[own, *row] for own, row in zip(customers.ids, cells, strict=True)]
        return [["customer", *depots.ids], *rows]

    return {
        "Depots": sites(depots, "Depots"),
        "Customers": sites(customers, "Customers"),
        "TransportCost": matrix(problem.lanes.cost),
        "TransportRisk": matrix(problem.lanes.risk),
        "Settings": [["setting", "value"], ["gap", 0]],
    }


def without_matrices(tables, **others):
    return {name: rows for name, rows in tables.items() if name not in MATRICES} | others


def put(rows, heading, values):
    """Set a column, adding it if need be."""
    if heading not in rows[0]:
        for row in rows:
            row.append(None)
        rows[0][-1] = heading
    for row, value in zip(rows[1:], values, strict=True):
        row[rows[0].index(heading)] = value


def renamed(tables, names):
    """With ids changed wherever they stand."""
    return {
        table: [
            [names.get(cell, cell) if isinstance(cell, str) else cell for cell in row]
            for row in rows
        ]
        for table, rows in tables.items()
    }


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def from_rows(tables, **settings):
    """Read as if each table began at A1 of its own sheet."""
    return read_grids({name: Grid(name, rows) for name, rows in tables.items()}, **settings)


def csv_text(rows, separator=",", end="\n", decimal=".", quoting=csv.QUOTE_MINIMAL):
    def spelled(cell):
        return f"{cell:.15g}".replace(".", decimal) if isinstance(cell, float) else cell

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([map(spelled, row) for row in rows])
    return text.getvalue()


def write_folder(folder, tables, encoding="utf-8", **form):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        (folder / TABLES[name].file).write_bytes(csv_text(rows, **form).encode(encoding))
    return folder


def fill(sheet, rows, top=1, left=1):
    """Write rows into an openpyxl sheet, text as text, and give their address."""
    for r, row in enumerate(rows, top):
        for c, value in enumerate(row, left):
            cell = sheet.cell(r, c, value)
            if cell.data_type == "f":
                cell.data_type = "s"
    right = get_column_letter(left + max(map(len, rows)) - 1)
    return f"${get_column_letter(left)}${top}:${right}${top + len(rows) - 1}"


def define(owner, name, sheet, address):
    """A name of the workbook or, if `owner` is a sheet, of that sheet alone."""
    owner.defined_names[name] = DefinedName(name, attr_text=f"{quote_sheetname(sheet)}!{address}")


def workbook(tables, named=True):
    """An openpyxl workbook with each table at A1 of a sheet of its name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        address = fill(book.create_sheet(name), rows)
        if named:
            define(book, name, name, address)
    return book


def saved(book, folder):
    book.save(folder / "case.xlsx")
    return folder / "case.xlsx"


def faults(reader, *arguments, **settings):
    with pytest.raises(InputError) as refusal:
        reader(*arguments, **settings)
    return [str(fault) for fault in refusal.value.faults]


def warnings(problem):
    return [str(warning) for warning in problem.warnings]


def says(messages, *parts):
    """Assert that one of the messages holds all the parts."""
    assert any(all(part in message for part in parts) for message in messages), messages
