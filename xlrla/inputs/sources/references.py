"""What a workbook's names, tables and sheets say about where a table is."""

import re
from dataclasses import dataclass, replace

from xlrla.inputs import limits
from xlrla.inputs.sources.book import Book, DefinedName
from xlrla.inputs.tables.cells import LAST_COLUMN, LAST_ROW, WHOLE_SHEET, Area, column_index
from xlrla.inputs.tables.labels import letters

_CORNER = r"(?:\$?([A-Za-z]{1,3}))?(?:\$?(\d{1,7}))?"
_ADDRESS = re.compile(rf"{_CORNER}(?::{_CORNER})?")
_SHEET = r"(?:'((?:[^']|'')+)'|([^\s'!(),;=:\[\]]+))!"
_REFERENCE = re.compile(rf"{_SHEET}([$\w:]+)")
_TABLE = re.compile(r"([\w.\\]+)(\[(#\w+|\[#\w+\](,\s*\[#\w+\])*)?\])?")


@dataclass(frozen=True)
class Anchor:
    """An area of a sheet, counted from A1. With no area, the table is somewhere on the sheet."""

    sheet: str
    area: Area | None = None


class Directory:
    """A Book's names, Excel tables and sheets, each asked for once."""

    def __init__(self, book: Book) -> None:
        self.sheets = list(book.sheet_names())
        self.names = list(book.defined_names())
        self.tables = {
            table.name: Anchor(table.sheet, _area(table.address)) for table in book.tables()
        }

    def named(self, name: str) -> list[DefinedName]:
        """Every definition of a name: the workbook's first, then those of single sheets."""
        own = [
            entry for entry in self.names if letters(entry.name.rpartition("!")[2]) == letters(name)
        ]
        return sorted(own, key=lambda entry: ("!" in entry.name, "#REF!" in entry.refers_to))

    def find(self, name: str) -> Anchor | None:
        """By a name if there is one, even a broken one; else by an Excel table; else by a sheet."""
        if entries := self.named(name):
            return self.resolve(entries[0].refers_to)
        return self.table(name) or self.sheet(name)

    def table(self, name: str) -> Anchor | None:
        return next((at for own, at in self.tables.items() if letters(own) == letters(name)), None)

    def sheet(self, name: str) -> Anchor | None:
        own = [sheet for sheet in self.sheets if letters(sheet) == letters(name)]
        return Anchor(min(own, key=len)) if own else None

    def resolve(self, refers_to: str, depth: int = 0) -> Anchor | None:
        """None for a name that is broken, or that is not one block of this workbook's cells."""
        text = refers_to.lstrip("=").strip()
        if match := _REFERENCE.fullmatch(text):
            sheet, area = self._sheet_of(match), _area(match[3])
            return Anchor(sheet, area) if sheet and area else None
        if match := _TABLE.fullmatch(text):
            aliases = self.named(match[1]) if depth < 5 else []
            return self.table(match[1]) or (
                self.resolve(aliases[0].refers_to, depth + 1) if aliases else None
            )
        # A range that grows by OFFSET or INDEX cannot be calculated here, but it names its sheet.
        if "#REF!" not in text and re.search(r"OFFSET\(|INDEX\(", text, re.IGNORECASE):
            sheets = {self._sheet_of(match) for match in _REFERENCE.finditer(text)}
            if len(sheets) == 1 and (sheet := sheets.pop()):
                return Anchor(sheet)
        return None

    def _sheet_of(self, match: re.Match[str]) -> str | None:
        name = (match[1] or match[2]).replace("''", "'").casefold()
        return next((sheet for sheet in self.sheets if sheet.casefold() == name), None)


def _area(address: str) -> Area | None:
    """From A1, A1:C9, A:C or 1:9."""
    match = _ADDRESS.fullmatch(address)
    if not match or not any(match.groups()):
        return None
    left, top, right, bottom = match.groups() if ":" in address else match.groups()[:2] * 2
    return Area(
        int(top) - 1 if top else 0,
        column_index(left) if left else 0,
        int(bottom) if bottom else LAST_ROW,
        column_index(right) + 1 if right else LAST_COLUMN,
    )


def input_areas(book: Book) -> dict[str, dict[str, Area]]:
    """By sheet and table, so that too many rows are refused before they are read."""
    directory = Directory(book)
    areas: dict[str, dict[str, Area]] = {}
    for table in limits.ROWS:
        if anchor := directory.find(table):
            areas.setdefault(anchor.sheet, {})[table] = anchor.area or WHOLE_SHEET
    for sheet, own in areas.items():
        if list(own) == [sheet]:  # On a table's own sheet, rows below its range are its too.
            own[sheet] = replace(own[sheet], bottom=WHOLE_SHEET.bottom)
    return areas
