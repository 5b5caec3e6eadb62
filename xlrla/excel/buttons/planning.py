"""Check, Solve and the studies: read the open workbook, work, and draw what was found."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from xlrla import api
from xlrla.excel import system
from xlrla.excel.buttons import cache
from xlrla.excel.live.book import LiveBook
from xlrla.excel.live.click import Click
from xlrla.excel.live.drawing import as_typed, check_drawable, draw
from xlrla.inputs import read_book, read_plan
from xlrla.inputs.sources.locate import table_areas
from xlrla.model.errors import Fault, InputError, OutputError, XlrlaError
from xlrla.model.problem import Problem
from xlrla.model.result import Result
from xlrla.model.study import Study
from xlrla.sheets import failure_name, fault_sheet, result_sheets, study_sheets, write_results
from xlrla.sheets.layout.elements import Sheet
from xlrla.studies import STUDIES


class FaultsShownError(XlrlaError):
    """The input has faults, and the user is now looking at their list."""


def check(job: Click) -> None:
    _, problem = read_case(job)
    job.step("writing", lambda: draw(job, LiveBook(job), [_check_sheet(problem)]))


def solve(job: Click) -> None:
    solved(job)


def solved(job: Click) -> Result:
    with _superseding(job, "solve"):
        live, problem = read_case(job)
        result = job.work("solving", lambda note: api.solve(problem, progress=note, stop=job.stop))
        if result.status == "stopped":  # An earlier plan, marked out of date, is better than none.
            raise XlrlaError(result.verdict)
        _deliver(job, "solve", problem, result, lambda: result_sheets(result, book=live))
    return result


def study(job: Click, name: str) -> None:
    with _superseding(job, name), ExitStack() as stack:
        live, problem = read_case(job)
        options: dict[str, Any] = {}
        if name == "evaluate":
            with _listing_faults(job):
                options["plan"] = job.step("reading the plan", lambda: read_plan(live, problem))
        elif name == "sensitivity":  # Threads cannot outlive a job that is killed.
            options["executor"] = stack.enter_context(ThreadPoolExecutor(2))
        found = job.work(
            name, lambda note: STUDIES[name](problem, progress=note, stop=job.stop, **options)
        )
        _deliver(job, name, problem, found, lambda: study_sheets(found, book=live))


def read_case(job: Click) -> tuple[LiveBook, Problem]:
    def read() -> tuple[LiveBook, Problem]:
        if job.app.calculation == "manual":  # Else an input that is a formula may be stale.
            job.app.calculate()
        live = LiveBook(job)
        check_drawable(job, live)
        try:
            return live, read_book(live, Path(live.book.name).stem)
        except InputError:
            if table_areas(live):
                raise
        # Most likely the wrong workbook was in front, and it should gain no sheet.
        raise XlrlaError(
            f"{live.book.name} has no Depots or Customers table. "
            "Click New for a template, or Example for a finished case."
        )

    with _listing_faults(job):
        return job.step("reading", read)


@contextmanager
def _listing_faults(job: Click) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults: Sequence[Fault] = error.faults
        job.step("writing", lambda: draw(job, LiveBook(job), [fault_sheet(faults)]))
        raise FaultsShownError from error


@contextmanager
def _superseding(job: Click, action: str) -> Iterator[None]:
    """Earlier results say that they are out of date from now on, even if this process is killed."""

    def mark(reason: str) -> None:
        live = LiveBook(job)
        check_drawable(job, live)
        title = "" if action == "solve" else cache.title_of(live, action)
        if title is not None and "#REF!" not in live.names.get(failure_name(title), "#REF!"):
            with job.holding():
                live.book.names[failure_name(title)].refers_to_range.raw_value = as_typed(reason)

    noun = "solve" if action == "solve" else "run"
    job.step("reading", lambda: mark(f"A newer {noun} has not finished."))
    try:
        yield
    except Exception:
        with suppress(Exception):
            job.step("writing", lambda: mark(f"The last {noun} failed."))
        raise


def _deliver(
    job: Click,
    action: str,
    problem: Problem,
    outcome: Result | Study,
    lay_out: Callable[[], list[Sheet]],
) -> None:
    result, studies = (outcome.result, [outcome]) if isinstance(outcome, Study) else (outcome, [])

    def write(sheets: list[Sheet]) -> None:
        live, listing = LiveBook(job), _check_sheet(problem)
        # Faults that were listed before have been mended.
        draw(job, live, [*sheets, listing] if live.has_own(listing.name) else sheets)
        cache.remember(live, action, problem, outcome)

    try:
        sheets = job.work("laying out", lambda _: lay_out())
        job.step("writing", lambda: write(sheets))
    except Exception as error:
        cause = str(error) if isinstance(error, XlrlaError) else system.apology()
        kept = _keep(result, studies)
        raise OutputError(f"{cause} The results are saved in {kept} instead.") from error


def _keep(result: Result, studies: list[Study]) -> Path:
    name = f"{result.problem.name}-results.xlsx"
    try:
        return write_results(result, system.unused(system.documents() / name), studies)
    except OutputError:
        return write_results(result, Path(tempfile.mkdtemp(prefix="xlrla-"), name), studies)


def _check_sheet(problem: Problem) -> Sheet:
    return fault_sheet((), problem.warnings, paper=problem.settings.paper_size)
