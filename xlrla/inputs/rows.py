"""Which rows under a header are data. Whatever is left out, or taken in from outside, is said."""

from collections import Counter
from typing import Any

import numpy as np

from xlrla.inputs import limits, spelling
from xlrla.inputs.cells import Region, is_blank, is_empty
from xlrla.inputs.extent import first_text, is_note, is_total, looks_numeric, rows_of
from xlrla.inputs.findings import Findings
from xlrla.inputs.header import Header
from xlrla.inputs.labels import label, quoted, unreadable
from xlrla.inputs.schema import Table
from xlrla.model.errors import Fault, Place


def data_rows(region: Region, table: Table, header: Header, findings: Findings) -> list[int]:
    sieve = _Sieve(region, table, header)
    inside, joined, apart = rows_of(region, header.row, sieve.columns)
    limits.check_rows(table.name, len(inside) + len(joined) - limits.SPARE_ROWS, region.grid.whole)
    rows: list[int] = []
    skipped = {}
    for row in inside + joined:
        if kind := sieve.other_than_data(row, rows):
            skipped[row] = kind
        else:
            rows.append(row)
    limits.check_rows(table.name, len(rows), region.grid.whole)

    findings.warn_each(skipped, lambda row: sieve.about(row, f"was skipped as {skipped[row]}."))
    if added := [row for row in joined if row not in skipped]:
        more = f", with {len(added) - 1:,} more" if added[1:] else ""
        said = f"is below the end of the range {table.name}, and was read{more}."
        findings.warnings.append(sieve.about(added[0], said))
    if strays := [row for row in apart if sieve.is_complete(row)]:
        more = f", nor were {len(strays) - 1:,} more" if strays[1:] else ""
        said = (
            f"lies apart from the range {table.name}, and was not read{more}. "
            "If it belongs to the table, move it up to the other rows."
        )
        findings.warnings.append(sieve.about(strays[0], said))
    width = len(header.columns) if header.implied else len(region.grid.rows[header.row])
    check_widths(region, width, rows, findings)
    return rows


def check_widths(region: Region, width: int, rows: list[int], findings: Findings) -> None:
    """In a text file, a separator inside a value moves the rest of its line one column along."""
    grid = region.grid
    if grid.kind != "file" or not rows:
        return
    usual = max(width, Counter(len(grid.rows[row]) for row in rows).most_common(1)[0][0])

    def too_long(row: int) -> Fault:
        message = (
            f"The line has {len(grid.rows[row])} values, but the header has {width}. Put quotes "
            'around a value that holds the separator, as in "1,200", or add the missing heading.'
        )
        return Fault(message, grid.place(row, width))

    findings.fault_each(
        (
            row
            for row in rows
            if len(cells := grid.rows[row]) > width
            and (len(cells) > usual or not all(map(is_blank, cells[width:])))
        ),
        too_long,
    )


class _Sieve:
    def __init__(self, region: Region, table: Table, header: Header) -> None:
        self.grid = region.grid
        self.columns = sorted(header.columns.values())
        present = [(c, header.columns[c.name]) for c in table.columns if c.name in header.columns]
        self.ids = [n for c, n in present if c.required and c.kind == "id"]
        self.numbers = [n for c, n in present if c.numeric]
        self.needed = [
            n for c, n in present if c.numeric and c.required and c.name != table.product
        ]
        self.headings = [label(region.grid.at(header.row, n)) for n in self.columns]

    def cells(self, row: int, columns: list[int]) -> list[Any]:
        cells = self.grid.rows[row]
        return [cells[n] if n < len(cells) else None for n in columns]

    def place(self, row: int) -> Place:
        return self.grid.place(row, self.columns[0])

    def about(self, row: int, said: str) -> Fault:
        name = first_text(self.cells(row, self.columns))
        return Fault(f"The row {quoted(name)} {said}", self.place(row))

    def is_complete(self, row: int) -> bool:
        """Whether it has an id, and beside it enough to pass for data."""
        if not self.needed:
            return sum(not is_empty(cell) for cell in self.cells(row, self.columns)) > 1
        name = first_text(self.cells(row, self.ids))
        numbers = sum(map(looks_numeric, self.cells(row, self.needed)))
        return bool(name) and not is_total(name) and 2 * numbers >= len(self.needed)

    def other_than_data(self, row: int, above: list[int]) -> str | None:
        names = self.cells(row, self.ids)
        complete = all(map(looks_numeric, self.cells(row, self.needed)))
        name = first_text(names) or first_text(self.cells(row, self.columns))
        named = not any(map(is_empty, names))
        if self.needed and complete and named and not is_total(name):
            return None
        if [label(cell) for cell in self.cells(row, self.columns)] == self.headings:
            return "a second header"
        numbers = self.cells(row, self.numbers)
        if any(map(looks_numeric, numbers)):
            # Total is also the name of an oil company, so a full row must add up to be a total.
            if is_total(name) and not (complete and named):
                return "a total"
            sums = self.sums(row, above) if len(above) > 1 and (is_total(name) or not named) else []
            return "a total" if sums and (any if is_total(name) else all)(sums) else None
        if any(map(unreadable, numbers)) or (not self.needed and self.is_complete(row)):
            return "a total" if is_total(name) and self.needed else None
        if is_note(name) or is_total(name) or (self.needed and not first_text(names)):
            return "a note"
        return None

    def sums(self, row: int, above: list[int]) -> list[bool]:
        """For each number in the row but 0, whether it is the sum of those above."""
        verdicts = []
        for n in self.numbers if len(above) <= limits.CUSTOMERS.most else ():
            both = np.array(spelling.readings(self.grid.column(n, [*above, row]), True))
            own = both[:, -1]
            if np.isfinite(own).any() and np.nanmax(own) > 0:
                with np.errstate(all="ignore"):
                    verdicts.append(bool(np.isclose(both[:, :-1].sum(axis=1), own, atol=0).any()))
        return verdicts
