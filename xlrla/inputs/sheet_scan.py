"""A quick pass over a sheet's XML for what Calamine does not tell.

It gives an error, and a formula with no stored value, as a blank. It also lays a sheet out in
full, so that one stray cell in the far corner would take all the memory there is.
"""

import re
from collections.abc import Iterator
from typing import IO, Any

from xlrla.inputs import limits
from xlrla.inputs.cells import UNCALCULATED, cell_name, column_index
from xlrla.model.errors import Place

_CHUNK = 1 << 20
_CELL = rb"""<(?:\w+:)?c\s(?=[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'])"""
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_WITH_CONTENT = re.compile(_CELL + rb"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?<!/)>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_KIND = re.compile(rb"""\bt=["'](\w+)""")
_MARKS = (b"<f", b":f>", b":f ", b'"e"', b"'e'")


def scan_sheet(stream: IO[bytes], place: Place, stores_zeros: bool) -> dict[tuple[int, int], Any]:
    """The errors and the uncalculated formulas, by row and column."""
    found: dict[tuple[int, int], Any] = {}
    height = width = 0
    for chunk in _whole_rows(stream, place):
        if not any(mark in chunk for mark in (b"v>", b"is>", *_MARKS)):
            continue  # Rows that are only formatted.
        if filled := _FILLED.findall(chunk):
            letters, numbers = map(set, zip(*filled, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *(column_index(column.decode()) + 1 for column in letters))
            corner = cell_name(height - 1, width - 1)
            limits.SHEET_CELLS.check(
                height * width, Place(f"{place.label}!A1:{corner}", place.sheet, corner)
            )
        if any(mark in chunk for mark in _MARKS):
            for column, row, attributes, content in _WITH_CONTENT.findall(chunk):
                if value := _hidden_value(attributes, content, stores_zeros):
                    found[int(row) - 1, column_index(column.decode())] = value
    return found


def _hidden_value(attributes: bytes, content: bytes, stores_zeros: bool) -> Any:
    kind = match[1] if (match := _KIND.search(attributes)) else b"n"
    stored = match[1].strip() if (match := _VALUE.search(content)) else b""
    if kind == b"e":
        return stored.decode() or "#N/A"
    if kind == b"n" and _FORMULA.search(content) and stored in (b"", b"0" * stores_zeros):
        return UNCALCULATED
    return None


def _whole_rows(stream: IO[bytes], place: Place) -> Iterator[bytes]:
    rest = b""
    while more := stream.read(_CHUNK):
        rest += more
        cut = max(rest.rfind(b"row>"), rest.rfind(b"row "), 0)
        yield rest[:cut]
        rest = rest[cut:]
        limits.PART_SIZE.check(len(rest) / limits.MEGABYTE, place)
    yield rest
