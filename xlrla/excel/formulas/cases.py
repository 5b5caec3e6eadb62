"""The case behind a formula's arguments. Equal arguments are read once and solved once."""

import hashlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Generic, TypeVar

from xlrla import api
from xlrla.inputs import read_grids, with_settings
from xlrla.inputs.reading import lane_table
from xlrla.inputs.tables.cells import Grid
from xlrla.model.errors import Fault, InputError
from xlrla.model.outliers import has_outliers
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.study import Study

SECONDS = 10.0  # Excel waits for a formula, and nothing can stop one.
_MOST_KEPT = 256  # So that a table of what-ifs is not solved again for each of its columns.

T = TypeVar("T")
_Cell = tuple[str, int, int]  # A table, and a row and a column of its grid.


@dataclass(frozen=True, eq=False)
class WorkbookGrid(Grid):
    """An argument that is a range, and so can look up the named ranges of its workbook."""

    named: Callable[[str], Grid | None] = field(default=lambda _: None, repr=False)


@dataclass(frozen=True)
class _Keyed(Generic[T]):
    key: str
    value: T = field(compare=False)


@dataclass(frozen=True)
class _Deadline:
    at: float

    def is_set(self) -> bool:
        return time.monotonic() > self.at


def case(
    depots: Grid,
    customers: Grid,
    cost: Grid | None,
    risk: Grid | None,
    settings: Grid | None,
    shared_outages: Grid | None,
    budget: Grid | None = None,
    seconds: Grid | None = None,
) -> Problem:
    given = {
        "Depots": depots,
        "Customers": customers,
        lane_table(cost) if cost and not risk else "TransportCost": cost,
        "TransportRisk": risk,
        "Settings": settings,
        "SharedOutages": shared_outages,
    }
    grids = {table: grid for table, grid in given.items() if grid}
    problem, percents = _read(_Keyed(hashlib.sha256(repr(grids).encode()).hexdigest(), grids))
    # Formats are not in the key, and may have changed.
    if any(_is_percent(grids, cell) != before for cell, before in percents.items()):
        problem = read_grids(grids)
    limit = one_value(seconds, "seconds")
    if limit is None:
        limit = min(problem.settings.time_limit, SECONDS)
    return with_settings(problem, budget=one_value(budget, "budget"), time_limit=limit)


def solved(problem: Problem) -> Result:
    return replace(_solve(_Keyed(problem.fingerprint, problem)), problem=problem)


def warnings(problem: Problem) -> tuple[Fault, ...]:
    """Solves only a case with figures so large that a plan which pays them gets a warning."""
    return solved(problem).warnings if has_outliers(problem) else problem.warnings


def outages_left_out(
    depots: Grid,
    customers: Grid,
    cost: Grid | None,
    risk: Grid | None,
    settings: Grid | None,
    shared_outages: Grid | None,
) -> tuple[Fault, ...]:
    """A warning if a formula was not given the shared outages that Solve would count."""
    if shared_outages or not isinstance(depots, WorkbookGrid):
        return ()
    table = depots.named("SharedOutages")
    try:
        if table is None or not case(depots, customers, cost, risk, settings, table).shared_outages:
            return ()
    except InputError:  # Then they are about other depots.
        return ()
    message = (
        "This formula leaves out the workbook's shared outages, which the Solve button plans for. "
        "Give each formula SharedOutages as its last argument."
    )
    return (Fault(message, table.place(0, 0)),)


def frontier(problem: Problem, margins: Grid | None) -> Study:
    shares = tuple(
        with_settings(problem, budget_margin=value).settings.budget_margin
        for value in _filled(margins)
    )
    return _frontier(_Keyed(problem.fingerprint, problem), shares)


def one_value(argument: Grid | None, name: str) -> Any:
    """None if it was left out or is blank."""
    values = _filled(argument)
    if len(values) > 1:
        raise InputError(f"{name} takes one value, not {len(values)}.")
    return values[0] if values else None


def _filled(argument: Grid | None) -> list[Any]:
    return [
        value for row in (argument.rows if argument else ()) for value in row if value is not None
    ]


@lru_cache(16)
def _read(grids: _Keyed[dict[str, Grid]]) -> tuple[Problem, dict[_Cell, bool]]:
    """The case, and whether each cell whose format mattered to it shows a percentage."""
    asked: dict[_Cell, bool] = {}

    def noting(table: str, grid: Grid) -> Grid:
        def is_percent(row: int, column: int) -> bool:
            cell = table, row, column
            return asked.setdefault(cell, _is_percent(grids.value, cell))

        return replace(grid, percent_format=is_percent) if grid.percent_format else grid

    return read_grids({table: noting(table, grid) for table, grid in grids.value.items()}), asked


def _is_percent(grids: dict[str, Grid], cell: _Cell) -> bool:
    table, row, column = cell
    test = grids[table].percent_format
    return bool(test and test(row, column))


@lru_cache(_MOST_KEPT)
def _solve(problem: _Keyed[Problem]) -> Result:
    return api.solve(problem.value)


@lru_cache(16)
def _frontier(problem: _Keyed[Problem], margins: tuple[float, ...]) -> Study:
    deadline = _Deadline(time.monotonic() + problem.value.settings.time_limit)
    return api.frontier(problem.value, margins=margins or None, stop=deadline)
