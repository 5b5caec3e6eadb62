"""How far a table reaches, and which of its rows are notes rather than data."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from xlrla.inputs.tables.cells import UNCALCULATED, Region, is_blank, is_empty
from xlrla.inputs.tables.labels import is_number, label, unreadable
from xlrla.model.errors import Fault

HEADER_ROWS = 50  # How many filled rows of titles may stand above a header.

_NOTE = re.compile(r"[#*/=(`-]|(notes?|sources?|end)\b|.*[:：。]|(\S+ ){2}|.{25}", re.IGNORECASE)
_DIGITS = re.compile(r"\W{0,3}\d[\d\W]*(e[-+]?\d+)?\W*\w{0,3}", re.IGNORECASE)


def header_candidates(region: Region) -> Iterator[int]:
    """The first filled rows, and last the row above a range that leaves out its header."""
    bounds = region.bounds
    rows = filled_rows(region, range(bounds.top, bounds.bottom), range(bounds.left, bounds.right))
    yield from islice(rows, HEADER_ROWS)
    if 0 < bounds.top <= len(region.grid.rows):
        yield bounds.top - 1


def headless(region: Region, message: str) -> Fault:
    """The fault of a table whose labels were not found, unless uncalculated formulas hide them."""
    grid, bounds = region.grid, region.bounds
    rows = [row for row in header_candidates(region) if row >= bounds.top]
    for row in rows:
        for column in range(bounds.left, bounds.right):
            if grid.at(row, column) is UNCALCULATED:
                return Fault(str(unreadable(UNCALCULATED)), grid.place(row, column))
    return Fault(message, grid.place(rows[0], bounds.left) if rows else grid.whole)


def filled_rows(region: Region, rows: range, columns: Sequence[int]) -> Iterator[int]:
    for row in rows:
        cells = region.grid.rows[row]
        for column in columns:
            if column < len(cells) and not is_blank(cells[column]):
                yield row
                break


def columns_of(region: Region, header: int) -> range:
    """The range's columns, and those with a heading that were added at either side."""
    grid, left, right = region.grid, region.bounds.left, region.bounds.right
    while not is_empty(grid.at(header, left - 1)) and region.is_free(header, left - 1):
        left -= 1
    while not is_empty(grid.at(header, right)) and region.is_free(header, right):
        right += 1
    return range(left, right)


def rows_of(
    region: Region, header: int, columns: Sequence[int]
) -> tuple[list[int], list[int], list[int]]:
    """The filled rows: in the range, joined to its end, and further down past a gap."""
    bottom = max(region.bounds.bottom, header + 1)
    inside = list(filled_rows(region, range(header + 1, bottom), columns))
    floors = [
        area.top
        for area in region.neighbours
        if area.top >= bottom and any(area.left <= column < area.right for column in columns)
    ]
    end = min([len(region.grid.rows), *floors])
    below = list(filled_rows(region, range(bottom, end), columns))
    joined = sum(row == bottom + n for n, row in enumerate(below))
    return inside, below[:joined], below[joined:]


def is_note(text: str) -> bool:
    """Whether text reads as a remark, where an id would be a row that is not yet filled in."""
    return bool(_NOTE.match(text))


def looks_numeric(value: Any) -> bool:
    if isinstance(value, str):
        return value[:1].isdigit() or bool(_DIGITS.fullmatch(label(value)))
    return is_number(value) and value == value
