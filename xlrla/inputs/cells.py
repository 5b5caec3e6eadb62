"""Grids of cell values that know their addresses, whatever they were read from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from xlrla.model.errors import Place

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


class Uncalculated:
    """The value of a formula that was saved without its result."""


UNCALCULATED = Uncalculated()


@dataclass(frozen=True)
class Area:
    """A rectangle of a grid, counted from 0. As in a slice, `bottom` and `right` lie outside."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row < self.bottom and self.left <= column < self.right


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet, a CSV file, a DataFrame or a formula's argument, as rows of any lengths.

    Values come as their source gives them: None or "" for a blank, text, any kind of number,
    bool, a date, and an error as its text, such as "#N/A".
    """

    name: str
    rows: Sequence[Sequence[Any]]
    kind: Literal["sheet", "file", "frame", "range"] = "sheet"
    top: int = 0  # The sheet's rows above rows[0], and its columns left of rows[0][0].
    left: int = 0
    lines: Sequence[Any] = ()  # For each row, its line in a file or its label in a DataFrame.

    def at(self, row: int, column: int) -> Any:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def place(self, row: int, column: int) -> Place:
        if self.kind == "sheet":
            cell = cell_name(self.top + row, self.left + column)
            return Place(f"{self.name}!{cell}", self.name, cell)
        if self.kind == "file":
            return Place(f"{self.name}, line {self.lines[row]}, column {column + 1}")
        if self.kind == "frame":
            where = f"row {self.lines[row]!r}" if row else "header"
            return Place(f"{self.name}, {where}, column {self.at(0, column)!r}")
        return Place(f"{self.name}, row {row + 1}, column {column + 1}")

    @property
    def whole(self) -> Place:
        return Place(self.name, self.name, "A1") if self.kind == "sheet" else Place(self.name)


def cell_name(row: int, column: int) -> str:
    """B3 for row 2 and column 1."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def column_index(letters: str) -> int:
    """0 for A, 26 for AA."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
