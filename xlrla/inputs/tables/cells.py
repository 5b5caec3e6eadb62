"""Grids of cell values that know their addresses, whatever they were read from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from xlrla.model.errors import Place

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
# All that shows as nothing: control characters, spaces of any width, and marks of direction.
SPACES = (
    "".join(map(chr, [*range(0x21), *range(0x2000, 0x2010)]))
    + "\x7f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
)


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


WHOLE_SHEET = Area(0, 0, LAST_ROW, LAST_COLUMN)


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
    decimal_point: bool = False  # Whether the source is of a kind that writes a half as 0.5.
    # For a sheet or a range: whether the cell at a row and a column of `rows` is formatted as a
    # percentage. It is asked only under a heading with %, so it may be slow.
    percent_format: Callable[[int, int], bool] | None = field(default=None, repr=False)
    # Cells that are empty, but were given the text that is merged down from above them.
    carried: frozenset[tuple[int, int]] = frozenset()

    def percent_test(self, rows: Sequence[int], column: int) -> Callable[[int], bool] | None:
        """Whether the cell in the nth of `rows` shows a percentage. None if that is not known."""
        if self.kind in ("file", "frame"):
            return lambda _: False
        test = self.percent_format
        return None if test is None else lambda n: test(rows[n], column)

    def at(self, row: int, column: int) -> Any:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def column(self, column: int, rows: Sequence[int]) -> list[Any]:
        cells = map(self.rows.__getitem__, rows)
        return [row[column] if column < len(row) else None for row in cells]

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


@dataclass(frozen=True)
class Region:
    """Where a table is said to be: in `area`, or with none, somewhere on the grid."""

    grid: Grid
    area: Area | None = None
    neighbours: tuple[Area, ...] = ()  # Other tables on the grid, which this one cannot grow into.

    @cached_property
    def bounds(self) -> Area:
        """The area, cut down to the rows and columns that the grid has."""
        rows = self.grid.rows
        whole = Area(0, 0, len(rows), max(map(len, rows), default=0))
        area = self.area or whole
        return Area(
            max(area.top, 0),
            max(area.left, 0),
            min(area.bottom, whole.bottom),
            min(area.right, whole.right),
        )

    def is_free(self, row: int, column: int) -> bool:
        return not any(area.holds(row, column) for area in self.neighbours)


def is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip(SPACES)
    return value is None or (isinstance(value, float) and value != value)


def is_empty(value: Any) -> bool:
    """Blank, or a formula that may well be: templates fill their spare rows with those."""
    return value is UNCALCULATED or is_blank(value)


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
