"""XLRLA_UNIT_RISK: three factors, each one number or a range, checked as a table's would be."""

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.schema import FACTORS, LANES
from xlrla.inputs.tables.cells import Grid, is_blank
from xlrla.inputs.tables.numbers import NumberCells, read_numbers
from xlrla.model.errors import InputError, Place


def unit_risks(*factors: Grid) -> list[list[float]]:
    findings = Findings()
    columns = [_cells(name, grid, findings) for name, grid in zip(FACTORS, factors, strict=True)]
    numbers = read_numbers(columns, False, findings)
    findings.raise_faults()
    first, second, third = (
        values.reshape(len(grid.rows), -1) for values, grid in zip(numbers, factors, strict=True)
    )
    try:
        return (first * second * third).tolist()
    except ValueError:
        raise InputError("Give ranges of the same size, or single numbers.") from None


def _cells(name: str, grid: Grid, findings: Findings) -> NumberCells:
    values = np.array(grid.rows, dtype=object).ravel().tolist()

    def place(n: int) -> Place:
        return grid.place(*divmod(n, len(grid.rows[0])))

    for n in (n for n, value in enumerate(values) if is_blank(value)):
        findings.fault(f"The cell is blank. Type the {name.replace('_', ' ')}.", place(n))
    return NumberCells(LANES.column(name), values, place)
