"""Which rows under a header are data. Whatever is left out, or taken in from outside, is said."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from xlrla.inputs import limits
from xlrla.inputs.findings import Findings
from xlrla.inputs.schema import Table
from xlrla.inputs.tables import number_text
from xlrla.inputs.tables.cells import Grid, Region, is_blank
from xlrla.inputs.tables.extent import is_note, is_total, looks_numeric, may_be_total, rows_of
from xlrla.inputs.tables.headers import Header
from xlrla.inputs.tables.labels import label, quoted, unreadable
from xlrla.model.errors import Fault

FOOT = 10  # The last rows of a table, where one may be the sum of the others.

Known = Callable[[str], bool]  # Whether a row that begins with this label is surely data.


def data_rows(
    region: Region, table: Table, header: Header, known: Known | None, findings: Findings
) -> list[int]:
    grid = region.grid
    sieve = _Sieve(grid, table, header, known)
    inside, joined, apart = rows_of(region, header.row, sieve.columns)
    filled = inside + joined
    limits.check_early(table.name, len(filled), grid.whole)
    rows: list[int] = []
    skipped = {}
    for n, row in enumerate(filled):
        if kind := sieve.other_than_data(row, rows if n >= len(filled) - FOOT else []):
            skipped[row] = kind
        else:
            rows.append(row)
    limits.of_rows(table.name).check(len(rows), grid.whole)

    findings.warn_each(skipped, lambda row: sieve.about([row], f"skipped as {skipped[row]}."))
    if added := [row for row in joined if row not in skipped]:
        said = f"read from below the end of the range {table.name}."
        findings.warnings.append(sieve.about(added, said))
    if strays := [row for row in apart if sieve.passes_for_data(row)]:
        said = (
            f"not read, being below the range {table.name} and past an empty row. "
            "Move up whatever belongs to the table."
        )
        findings.warnings.append(sieve.about(strays, said))
    width = len(header.columns) if header.implied else len(grid.rows[header.row])
    check_widths(grid, width, rows, findings)
    return rows


def check_widths(grid: Grid, width: int, rows: list[int], findings: Findings) -> None:
    """In a text file, a separator inside a value moves the rest of its line one column along."""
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
    def __init__(self, grid: Grid, table: Table, header: Header, known: Known | None) -> None:
        self.grid, self.known = grid, known
        self.columns = sorted(header.columns.values())
        present = [(c, header.columns[c.name]) for c in table.columns if c.name in header.columns]
        self.ids = [n for c, n in present if c.required and c.kind == "id"]
        self.numbers = [n for c, n in present if c.numeric]
        self.needed = [
            n for c, n in present if c.numeric and c.required and c.name != table.product
        ]
        self.headings = [label(grid.at(header.row, n)) for n in self.columns]

    def cells(self, row: int, columns: list[int]) -> list[Any]:
        cells = self.grid.rows[row]
        return [cells[n] if n < len(cells) else None for n in columns]

    def name(self, row: int) -> str:
        return next(filter(None, map(label, self.cells(row, self.ids + self.columns))), "")

    def about(self, rows: list[int], said: str) -> Fault:
        more = f"and {len(rows) - 1:,} more were" if rows[1:] else "was"
        place = self.grid.place(rows[0], self.columns[0])
        return Fault(f"The row {quoted(self.name(rows[0]))} {more} {said}", place)

    def passes_for_data(self, row: int) -> bool:
        if not self.needed:
            return sum(not is_blank(cell) for cell in self.cells(row, self.columns)) > 1
        numbers = sum(map(looks_numeric, self.cells(row, self.needed)))
        return not is_total(self.name(row)) and 2 * numbers >= len(self.needed)

    def other_than_data(self, row: int, above: list[int]) -> str | None:
        """What a row is, if not data. In doubt it is data, whose faults will be named."""
        ids = self.cells(row, self.ids)
        named = not any(map(is_blank, ids))
        complete = named and all(map(looks_numeric, self.cells(row, self.needed)))
        if self.needed and complete and not above:
            return None
        name, numbers = self.name(row), self.cells(row, self.numbers)
        if self.known and self.known(name):
            return None
        if list(map(label, self.cells(row, self.columns))) == self.headings:
            return "a second header"
        # Total is also the name of an oil company, so a full row must add up to be a total.
        if is_total(name) and not (complete and self.needed):
            return "a total"
        if any(map(looks_numeric, numbers)):
            sums = self.sums(row, above) if may_be_total(name) or not named else []
            enough = min(2, len(sums)) if complete else 1 if may_be_total(name) else len(sums)
            return "a total" if sums and sum(sums) >= enough else None
        if any(map(unreadable, ids + numbers)) or (not self.needed and self.passes_for_data(row)):
            return None
        return "a note" if is_note(name) or (self.needed and all(map(is_blank, ids))) else None

    def sums(self, row: int, above: list[int]) -> list[bool]:
        """For each number in the row but 0, whether it is the sum of two or more above it."""
        verdicts = []
        for n in self.numbers if above[1:] else ():
            both = np.array(number_text.readings(self.grid.column(n, [*above, row]), percent=True))
            own = both[:, -1]
            if (own > 0).any():
                with np.errstate(all="ignore"):
                    verdicts.append(bool(np.isclose(both[:, :-1].sum(axis=1), own, atol=0).any()))
        return verdicts
