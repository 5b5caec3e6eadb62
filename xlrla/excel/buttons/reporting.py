"""Report: the plan and the studies that the workbook shows, as a PDF."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from xlrla.excel import system
from xlrla.excel.buttons import cache, planning
from xlrla.excel.live.book import LiveBook
from xlrla.excel.live.click import Click
from xlrla.model.problem import Problem
from xlrla.model.study import Study
from xlrla.model.wording import listing
from xlrla.report import NoPdfMakerError, check_report, write_report


def report(click: Click) -> str:
    live, problem = planning.read_case(click)
    path = system.unused_beside(live.folder, f"{problem.name}-report.pdf")
    logo = logo_in(live.folder)
    check_report(path, logo=logo)
    found = cache.recall(live, "solve", problem) or planning.solved(click)
    result = replace(found, problem=problem)  # Its title, names or units may be newer.
    studies, left_out = _studies(live, problem)
    remarks = publish(click, live, path, lambda: write_report(result, path, studies, logo=logo))
    if left_out:
        remarks.append(f"The report leaves out what is not current. Run {listing(left_out)} again.")
    return " ".join(remarks)


def publish(click: Click, live: LiveBook, path: Path, write: Callable[[], object]) -> list[str]:
    """Make the PDF at `path` and open it. Returns what the user should know."""
    remarks = [] if path.parent == Path(live.folder) else [f"The report is saved as {path}."]
    try:
        click.work("making the report", lambda _: write())
    except NoPdfMakerError as error:
        path, remarks = error.html, [str(error)]
    system.open_file(path)
    return remarks


def logo_in(folder: str) -> Path | None:
    options = (Path(folder, f"xlrla-logo{suffix}") for suffix in (".svg", ".png", ".jpg"))
    return next((path for path in options if path.is_absolute() and path.is_file()), None)


def _studies(live: LiveBook, problem: Problem) -> tuple[list[Study], list[str]]:
    """Those whose sheets are current, and the buttons of those whose sheets are not."""
    studies, left_out = [], []
    for name in planning.STUDY_BUTTONS:
        title = cache.title_of(live, name)
        if title and live.has_own(title):
            if study := cache.recall(live, name, problem):
                studies.append(study)
            else:
                left_out.append(name.capitalize())
    return studies, left_out
