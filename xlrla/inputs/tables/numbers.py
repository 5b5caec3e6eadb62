"""Cells to checked numbers. 1,200 is read only where the cells around it show what it means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlrla.inputs.findings import Findings
from xlrla.inputs.schema import CLOSED, Column
from xlrla.inputs.tables import number_text
from xlrla.inputs.tables.cells import is_blank
from xlrla.inputs.tables.labels import label, quoted, unreadable
from xlrla.model.errors import Fault, Place
from xlrla.model.problem import Flags, Floats
from xlrla.model.wording import listing

LARGEST = 1e30  # Products of three such numbers must stay finite.
_POINT, _COMMA = 0, 1


@dataclass(eq=False)
class NumberCells:
    """One column of a table, or the body of a matrix."""

    column: Column
    values: Sequence[Any]
    place: Callable[[int], Place]
    unit: str = ""  # As the heading gives it.

    def __post_init__(self) -> None:
        self.readings = number_text.readings(self.values, self.column.kind == "probability")

    def marks(self) -> set[int]:
        """The decimal marks of the cells that can be read in one way only."""
        valid = ~np.isnan(self.readings)
        return {mark for mark in (_POINT, _COMMA) if (valid[mark] & ~valid[1 - mark]).any()}


def read_numbers(
    columns: Sequence[NumberCells], decimal_point: bool, findings: Findings
) -> list[Floats]:
    """NaN stands for a blank, which the caller judges, and for a cell that was a fault."""
    table_marks = set().union(*(cells.marks() for cells in columns))
    results = []
    for cells in columns:
        numbers = _choose(cells, cells.marks() or table_marks, decimal_point, findings)
        if cells.column.kind == "probability" and "%" in cells.unit:
            _apply_percent_heading(cells, numbers, findings)
        _check(cells, numbers, findings)
        results.append(numbers + 0.0)
    return results


def is_closed(value: Any) -> bool:
    return isinstance(value, str) and label(value).casefold() in (CLOSED, "×")


def _choose(cells: NumberCells, marks: set[int], decimal_point: bool, findings: Findings) -> Floats:
    point, comma = cells.readings
    numbers = np.where(np.isnan(point), comma, point)
    doubtful = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    if not doubtful.any():
        return numbers
    sure = np.abs(numbers[~doubtful & (np.abs(numbers) <= LARGEST) & (numbers != 0)])
    span = (sure.min() / 10, sure.max() * 10) if len(sure) > 1 else None
    guessed, undecided = [], []
    for n in np.flatnonzero(doubtful).tolist():
        pair = (point[n], comma[n])
        mark = _decide(pair, marks, decimal_point, span, cells.column.most)
        numbers[n] = np.nan if mark is None else pair[mark]
        if mark is None:
            undecided.append(n)
        elif abs(pair[mark]) > abs(pair[1 - mark]) or not (marks == {mark} or decimal_point):
            guessed.append(n)

    def two_readings(n: int) -> Fault:
        low, high = sorted((point[n], comma[n]), key=abs)
        message = (
            f"{quoted(cells.values[n])} could be {label(high)} or {label(low)}, and the other "
            "cells do not show which. Leave out the thousands separator, or add a fourth decimal."
        )
        return Fault(message, cells.place(n))

    findings.fault_each(undecided, two_readings)
    if guessed:
        n = guessed[0]
        others = f", and {len(guessed) - 1:,} more likewise" if guessed[1:] else ""
        message = f"The text {quoted(cells.values[n])} was read as {label(numbers[n])}{others}."
        findings.warn(message, cells.place(n))
    return numbers


def _decide(
    pair: tuple[float, float],
    marks: set[int],
    decimal_point: bool,
    span: tuple[float, float] | None,
    most: float,
) -> int | None:
    """The decimal mark of a cell such as 1,200, by the best evidence that there is."""
    small = _POINT if abs(pair[_POINT]) < abs(pair[_COMMA]) else _COMMA
    if abs(pair[1 - small]) > most:
        return small
    if not marks and decimal_point and small == _POINT:
        return _POINT
    fitting = [mark for mark in (_POINT, _COMMA) if span and span[0] <= abs(pair[mark]) <= span[1]]
    if len(marks) == 1:
        (mark,) = marks
        return None if mark != small and fitting == [small] else mark
    if len(fitting) == 1:
        return fitting[0]
    return _POINT if decimal_point and not marks else None


def _apply_percent_heading(cells: NumberCells, numbers: Floats, findings: Findings) -> None:
    """Under a heading with %, 3 is 3%. So is 0.03, as that is what a cell showing 3% holds."""
    bare = [n for n, value in enumerate(cells.values) if "%" not in label(value) and numbers[n] > 0]
    if not bare:
        return
    n = max(bare, key=lambda n: numbers[n])
    if numbers[n] >= 1:
        numbers[bare] = [number_text.from_percent(number) for number in numbers[bare]]
    message = (
        f"The heading has %, and {quoted(cells.values[n])} was read as {numbers[n] * 100:.12g}%. "
        "If that is wrong, type each value with its % sign."
    )
    findings.warn(message, cells.place(n))


def _check(cells: NumberCells, numbers: Floats, findings: Findings) -> None:
    column, values = cells.column, cells.values
    unread = np.flatnonzero(np.isnan(cells.readings).all(axis=0)).tolist()
    outside: Flags = (numbers < column.least) | (numbers > min(column.most, LARGEST))
    wrong = [n for n in unread if not is_blank(values[n])] + np.flatnonzero(outside).tolist()
    findings.fault_each(
        sorted(wrong), lambda n: Fault(_why(column, values[n], numbers[n]), cells.place(n))
    )
    numbers[outside] = np.nan
    if len(signs := number_text.currencies(values)) > 1:
        message = f"{column.words} is given in {listing(signs)}. Use one currency throughout."
        findings.fault(message, cells.place(max(signs.values())))


def _why(column: Column, value: Any, number: float) -> str:
    given = f"{column.words} is {quoted(value)}"
    if np.isnan(number):
        return unreadable(value) or (
            f"{given}, which is not a number. Type the number alone, with no words or unit."
        )
    if column.kind == "degrees":
        return (
            f"{given}, but must be from {column.least:g} to {column.most:g}. "
            "Give decimal degrees, and see that latitude and longitude are not swapped."
        )
    if number < column.least:
        return f"{given}, but cannot be negative. Type 0 or more."
    if number > column.most:
        meant = f"For {number:g}%, type {number:g}% or {number / 100:g}."
        remedy = meant if number <= 100 else "Type a share, such as 3% or 0.03."
        return f"{given}, but a probability is from 0 to 1. {remedy}"
    return f"{given}, but must be below {LARGEST:g}. For no limit, 1e12 is large enough."
