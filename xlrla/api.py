"""The Python API. Every keyword that a function does not name is a setting.

`progress` is called a few times a second with a `Progress`. Setting `stop`, such as a
`threading.Event`, or pressing Ctrl-C ends the work and keeps what it has found.
"""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import pandas as pd

from xlrla.inputs import from_frames as from_frames
from xlrla.inputs import read as read
from xlrla.inputs import read_plan, with_settings
from xlrla.model.errors import InputError as InputError
from xlrla.model.errors import OutputError as OutputError
from xlrla.model.errors import XlrlaError as XlrlaError
from xlrla.model.problem import Problem as Problem
from xlrla.model.progress import OnProgress, StopFlag
from xlrla.model.progress import Progress as Progress
from xlrla.model.result import Result as Result
from xlrla.model.study import Study as Study
from xlrla.solver.clock import running
from xlrla.solver.job import Job
from xlrla.studies import STUDIES
from xlrla.studies.stress import RISES

PathLike = str | os.PathLike[str]


def solve(
    problem: Problem,
    *,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Result:
    """The best plan with its proof, or the reason why there is none."""
    problem = _under(problem, settings)
    with running(problem.settings.time_limit, progress, stop) as clock:
        return Job(problem, clock).solve()


def compare(
    problem: Problem,
    *,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """The best plan beside those of models that ignore outages (LA) and stock (RLA*)."""
    return STUDIES["compare"](_under(problem, settings), progress=progress, stop=stop)


def frontier(
    problem: Problem,
    margins: Iterable[float] | None = None,
    *,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """The least risk at these budget margins, or else at each step where the depots change."""
    problem = _under(problem, settings)
    return STUDIES["frontier"](problem, progress=progress, stop=stop, margins=margins)


def alternatives(
    problem: Problem,
    count: int = 5,
    *,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """The best plans that each rent a different set of depots."""
    problem = _under(problem, settings)
    return STUDIES["alternatives"](problem, progress=progress, stop=stop, count=count)


def sensitivity(
    problem: Problem,
    *,
    runs: int = 20,
    seed: int = 0,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """How the choice holds up as inputs move. Runs go to `executor`, or to local processes."""
    options = {"runs": runs, "seed": seed, "executor": executor}
    return STUDIES["sensitivity"](
        _under(problem, settings), progress=progress, stop=stop, **options
    )


def stress(
    problem: Problem,
    *,
    rises: Iterable[float] = RISES,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """Whether the best plan's stock meets the minimums if two depots fail, or demand rises."""
    return STUDIES["stress"](_under(problem, settings), progress=progress, stop=stop, rises=rises)


def evaluate(
    problem: Problem,
    plan: PathLike | pd.DataFrame,
    *,
    progress: OnProgress | None = None,
    stop: StopFlag | None = None,
    **settings: Any,
) -> Study:
    """Check, complete and score a plan file, a results workbook, or a plan's DataFrame."""
    problem = _under(problem, settings)
    return STUDIES["evaluate"](problem, progress=progress, stop=stop, plan=read_plan(plan, problem))


def respond(
    problem: Problem,
    failed: Any = (),
    *,
    plan: Any = None,
    stock: Any = None,
    **settings: Any,
) -> Study:
    """What to ship today, when these depots are down."""
    control = {name: settings.pop(name, None) for name in ("progress", "stop")}
    problem = _under(problem, settings)
    if plan is not None and not isinstance(plan, Result):
        plan = read_plan(plan, problem)
    return STUDIES["respond"](problem, failed=failed, plan=plan, stock=stock, **control)


def write_results(result: Result, path: PathLike, studies: Sequence[Study] = ()) -> Path:
    """A new workbook with the result sheets, and a sheet for each study."""
    from xlrla import sheets

    return sheets.write_results(result, path, studies)


def write_into(result: Result, workbook: PathLike, studies: Sequence[Study] = ()) -> Path:
    """Add the result sheets to a workbook, or raise OutputError if that could harm it."""
    from xlrla import sheets

    return sheets.write_into(result, workbook, studies)


def write_plan(result: Result, path: PathLike) -> Path:
    """The plan as a CSV file, which `evaluate` reads."""
    from xlrla import sheets

    return sheets.write_plan(result, path)


def write_template(path: PathLike, problem: Problem | None = None) -> Path:
    """The input workbook, blank or filled with a case."""
    from xlrla import sheets

    return sheets.write_template(path, problem)


def write_report(
    result: Result,
    path: PathLike,
    studies: Sequence[Study] = (),
    *,
    logo: PathLike | None = None,
    template: PathLike | None = None,
) -> Path:
    """The report, as HTML or PDF by the path's ending."""
    from xlrla import report

    return report.write_report(result, path, studies, logo=logo, template=template)


def _under(problem: Problem, settings: dict[str, Any]) -> Problem:
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise TypeError(f"Expected a Problem from xlrla.read or xlrla.from_frames, not a {kind}.")
    return with_settings(problem, **settings) if settings else problem
