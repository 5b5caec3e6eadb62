"""Whether 1.200 is twelve hundred or little more than one, by the cells around it.

Its own column is the best evidence, and then the table's other columns. A reading that leaves a
value a thousandfold from its column is never silent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.tables.labels import label, quoted
from xlrla.inputs.tables.units import CURRENCY
from xlrla.model.errors import Fault, Place
from xlrla.model.problem import Floats

POINT, COMMA = 0, 1
_NEAR = 10  # A value fits its column if it is within this factor of the others.
_UNLIMITED = 1e9  # Typed for "no limit", and so no guide to a column's size.


@dataclass(frozen=True)
class Evidence:
    """What the rest of a table shows about its decimal mark."""

    marks: set[int]  # Of cells that can be read in one way only.
    coordinate_marks: set[int]  # A last resort: coordinates are pasted in from elsewhere.
    decimal_point: bool  # Whether the source is of a kind that writes a half as 0.5.


def marks_of(readings: tuple[Floats, Floats]) -> set[int]:
    """The decimal marks of the cells that can be read in one way only."""
    valid = ~np.isnan(readings)
    return {mark for mark in (POINT, COMMA) if (valid[mark] & ~valid[1 - mark]).any()}


@dataclass
class Chooser:
    """Chooses between the two readings of each cell of one column."""

    values: Sequence[Any]
    readings: tuple[Floats, Floats]
    most: float
    is_rate: bool  # Whether three decimals are usual in it, as in a risk per ton.
    table: Evidence
    place: Callable[[int], Place]

    def __post_init__(self) -> None:
        point, comma = self.readings
        self.numbers = np.where(np.isnan(point), comma, point)
        is_doubtful = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
        self.doubtful = np.flatnonzero(is_doubtful).tolist()
        sizes = np.abs(self.numbers[~is_doubtful])
        self.sure = np.sort(sizes[(sizes > 0) & (sizes < _UNLIMITED)])
        self.own_marks = marks_of(self.readings)

    def choose(self, findings: Findings) -> Floats:
        """NaN where nothing tells, which is a fault."""
        undecided, guessed = [], []
        for n in self.doubtful:
            mark, is_guess = self._decide(n)
            self.numbers[n] = np.nan if mark is None else self.readings[mark][n]
            if mark is None:
                undecided.append(n)
            elif is_guess:
                guessed.append(n)
        findings.fault_each(undecided, self._undecided)
        if guessed := guessed or self._misfits():
            n = guessed[0]
            others = f", and {len(guessed) - 1:,} more likewise" if guessed[1:] else ""
            other = next(own[n] for own in self.readings if own[n] != self.numbers[n])
            message = (
                f"The text {quoted(self.values[n])} was read as {label(self.numbers[n])}{others}. "
                f"If it means {label(other)}, type {self._plainly(other, n)}."
            )
            findings.warn(message, self.place(n))
        elif shrunk := self._shrunk():
            value = self.numbers[shrunk[0]]
            others = f" So are {len(shrunk) - 1:,} more." if shrunk[1:] else ""
            message = (
                f"{label(value)} is about a thousandth of the values around it.{others} If its "
                f"thousands separator was taken for a decimal mark, type {round(value * 1000)}."
            )
            findings.warn(message, self.place(shrunk[0]))
        return self.numbers

    def _decide(self, n: int) -> tuple[int | None, bool]:
        """The cell's decimal mark, and whether that is a guess to be told."""
        pair = abs(self.readings[POINT][n]), abs(self.readings[COMMA][n])
        small, large = (POINT, COMMA) if pair[POINT] < pair[COMMA] else (COMMA, POINT)
        marks = self.own_marks or self.table.marks
        is_usual = marks == {small} or (self.table.decimal_point and not marks and small == POINT)
        if pair[large] > self.most:
            return small, not (marks == {small} or self.table.decimal_point)
        fitting = [mark for mark in (POINT, COMMA) if self._fits(pair[mark])]
        if is_usual and self.own_marks:
            return small, False
        if is_usual and fitting == [large]:
            # No one writes 1.100 for 1.1 beside 900, but a program may well write 1.125.
            is_grouped = self._looks_grouped(n) or not self.table.decimal_point
            return large if is_grouped else small, True
        if is_usual:
            is_disputed = not marks and large in self.table.coordinate_marks
            is_odd = self._all_look_grouped or not (self.is_rate or marks)
            return small, is_disputed or (not fitting and is_odd)
        if marks == {large} and fitting == [small] and len(self.sure) > 1:
            return small if small in self.table.coordinate_marks else None, True
        if marks == {large}:
            return large, True
        if len(fitting) == 1:
            return fitting[0], True
        if marks:
            return None, False
        if self.table.decimal_point or (not fitting and self._has_currency(n)):
            return large, True
        if len(self.table.coordinate_marks) == 1:
            return large if self._all_look_grouped else min(self.table.coordinate_marks), True
        return None, False

    def _fits(self, size: float) -> bool:
        return len(self.sure) > 0 and self.sure[0] / _NEAR <= size <= self.sure[-1] * _NEAR

    def _has_currency(self, n: int) -> bool:
        return bool(CURRENCY.search(self.values[n]))

    def _looks_grouped(self, n: int) -> bool:
        """Three decimals are odd in a sum of money, and odd if the last of them is 0."""
        return self.values[n].rstrip().endswith("0") or self._has_currency(n)

    @cached_property
    def _all_look_grouped(self) -> bool:
        return all(map(self._looks_grouped, self.doubtful))

    def _misfits(self) -> list[int]:
        """The last net: cells far from their column, whose other reading lies in its midst."""
        if not self.doubtful or not len(self.sure):
            return []
        at = np.array(self.doubtful)
        chosen = np.abs(self.numbers[at])
        other = np.abs(self.readings[POINT][at] + self.readings[COMMA][at]) - chosen
        # Where the column shows its mark, as with a fixed three decimals, every cell is a guide.
        is_one_format = self.own_marks and len(at) > 2 * len(self.sure)
        middle = np.nanmedian(np.concatenate([self.sure, chosen]) if is_one_format else self.sure)
        off, other_off = (np.abs(np.log10(sizes / middle)) for sizes in (chosen, other))
        return at[(off > 2) & (other_off < off - 1.5) & (other <= self.most)].tolist()

    def _shrunk(self) -> list[int]:
        """1.1 among whole numbers near 900: a spreadsheet misread 1.100 when it opened a file."""
        sizes = np.nan_to_num(np.abs(self.numbers), posinf=0)
        broken = np.flatnonzero(sizes != np.round(sizes))
        whole = sizes[(sizes == np.round(sizes)) & (sizes > 0) & (sizes < _UNLIMITED)]
        if not len(broken) or len(whole) < 2 or whole.min() < 100 or sizes[broken].min() < 1:
            return []
        grown = sizes[broken] * 1000
        is_whole = np.abs(grown - np.round(grown)) < 1e-6
        return broken.tolist() if (is_whole & (grown < whole.max() * _NEAR)).all() else []

    def _plainly(self, number: float, n: int) -> str:
        """The number in a spelling that has one reading, with the cell's own decimal mark."""
        text = label(number)
        text += "0" * (len(text.partition(".")[2]) == 3)
        return text.replace(".", ",") if "," in self.values[n] else text

    def _undecided(self, n: int) -> Fault:
        low, high = sorted((own[n] for own in self.readings), key=abs)
        message = (
            f"{quoted(self.values[n])} could be {label(high)} or {label(low)}, and the other cells "
            f"do not show which. Type {label(high)} for the one, or {self._plainly(low, n)} for "
            "the other."
        )
        return Fault(message, self.place(n))
